"""One scheme in, one Audit out."""
