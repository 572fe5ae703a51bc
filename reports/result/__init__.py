"""The report and the tables of one frontier."""
