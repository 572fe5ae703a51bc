"""Mixed-integer programs and their solvers. Only this package uses PuLP."""
