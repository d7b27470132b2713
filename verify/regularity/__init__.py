"""Proved bounds on the joint spectral radius, and from them on Hölder regularity.

`search` works in floating point and proves nothing. Every other module decides exactly.
"""
