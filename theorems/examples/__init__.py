"""Section 4: the method of construction, and its worked examples."""
