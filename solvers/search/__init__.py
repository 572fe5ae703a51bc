"""The search over hub sets: the envelope, local search and the tree."""
