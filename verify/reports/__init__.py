"""Results as text, HTML, LaTeX, JUnit XML and pictures."""
