"""Claims, and the runner behind `prove`."""
