"""FWEA on hub problems (chapter 4)."""
