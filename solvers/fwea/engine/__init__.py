"""FWEA itself, and its form for real vectors (chapter 3)."""
