"""Branch and bound over hub sets."""
