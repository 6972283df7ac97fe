"""The mathematics: splines, reference measures, the active-set loop and its settings.

Start with `active_set`, which follows Table 1 of [DHR]. Then read `newton` for the problem on fixed
knots, `log_concave.setting` for the derivatives of L, and `log_concave.gain` for the choice of a knot.

    spline, sample, steps    what every method works on, and what it reports
    setting                  what the loop asks of a model
    fast_form, sliding       two shortcuts that the paper does not have
    game                     the loop, with a student choosing the knots
    measures/                the integrals of exp(spline)
    log_concave/, ratio/, censored/, mixture/    a model each

References
----------
[DHR] L. Dümbgen, A. Hüsler and K. Rufibach, "Active set and EM algorithms for log-concave densities
      based on complete and censored data", arXiv:0707.4643, revised 2011.
[DR]  L. Dümbgen and K. Rufibach, "logcondens", Journal of Statistical Software 39, 2011.

A constant marked "empirical" follows from no theorem: it is a working value, and others may do as well.
"""
