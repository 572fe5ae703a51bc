"""Studies and validation suites: methods against reference frontiers."""
