"""The fit_* functions, which check their input and call the solver, and the distributions they return."""
