"""The values of a comparison of scenarios."""
