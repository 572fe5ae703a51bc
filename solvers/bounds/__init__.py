"""Lower bounds on many hub sets at once."""
