"""The favourable-weight evolutionary algorithms (thesis, chapters 3 to 5)."""
