"""Designs on a map."""
