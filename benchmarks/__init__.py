"""Speed goals, each a module to run from the source folder: `python -m benchmarks.NAME`."""
