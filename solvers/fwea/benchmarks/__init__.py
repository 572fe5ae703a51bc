"""The test problems and the rival on which FWEA is validated (chapters 3 and 5)."""
