"""Masks and polygons as people write them. No text is ever evaluated as code."""
