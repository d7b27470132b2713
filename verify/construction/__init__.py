"""The method of Section 4 of the paper for making dual interpolatory schemes."""
