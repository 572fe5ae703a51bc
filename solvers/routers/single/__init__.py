"""Single allocation: the efficient assignments of one hub set."""
