"""The epsilon-constraint method (thesis, section 4.6)."""
