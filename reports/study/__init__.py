"""The pages and files of studies and validation suites."""
