"""Scenario files: solve the options and compare them."""
