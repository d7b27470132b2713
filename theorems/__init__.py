"""The checker of the paper."""
