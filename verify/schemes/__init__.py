"""Schemes, their symbols and limit functions, and the catalogue."""
