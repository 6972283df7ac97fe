"""Integrals of exp(spline) against Lebesgue, Gaussian and gamma measure, and their smoothing."""
