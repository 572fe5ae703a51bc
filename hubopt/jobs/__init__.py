"""Whole jobs as plain functions that print nothing, report progress and can be cancelled."""
