"""Single allocation as mixed-integer programs."""
