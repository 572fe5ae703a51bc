"""The best routings through one hub set."""
