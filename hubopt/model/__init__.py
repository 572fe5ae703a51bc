"""Frozen, validated values, and the plain function that prices a design."""
