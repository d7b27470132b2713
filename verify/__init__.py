"""Proofs about univariate subdivision schemes."""
