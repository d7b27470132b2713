"""Exact arithmetic: coefficient fields, Laurent polynomials and linear systems."""
