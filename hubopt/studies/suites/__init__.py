"""The validation suites: the experiments of the thesis, run again."""
