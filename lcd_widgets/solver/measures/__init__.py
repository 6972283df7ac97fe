"""Integrals of exp(spline) against Lebesgue, Gaussian and gamma measure, and their smoothing.

`lebesgue` and `tilted` (with `gamma_tails`) integrate single pieces, and `measure` joins the pieces into
a distribution. `smoothing` adds Gaussian noise to that, by `smoothing_exact` or `smoothing_quadrature`.
`truncated` has the closed forms that `tilted` tries first, and `logarithms` sums numbers too small for a float.
"""
