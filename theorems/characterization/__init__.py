"""Sections 1 to 3: the theorems, one module each."""

SECTION = "§1 to §3  Characterization"
