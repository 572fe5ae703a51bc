"""Workbooks, still figures and geodata."""
