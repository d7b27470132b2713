"""The three ways in which a theorem is tested, and the exact checks of the worked examples."""
