"""Checkers that replay certificates, with the standard library alone."""
