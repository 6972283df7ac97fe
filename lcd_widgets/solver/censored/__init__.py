"""The log-concave density of censored rows: EM, the accelerated method, and Turnbull's estimate.

"The paper" in these modules is

    L. Dümbgen, K. Rufibach and D. Schuhmacher (2014). Maximum-likelihood estimation of a log-concave
    density based on censored data. Electronic Journal of Statistics.

To follow it, read `rows` (Section 2), `degenerate` (Section 3), and then `em` (Section 4), which draws on
`expectation` and `domain`. The accelerated method is not in the paper: read `accelerated`, `setting`,
`hessian` and `gain`. Both methods get their integrals from `pieces`, `scores` and `spreading`. What only large
samples need is in `chunks`, `scores_by_piece_pairs`, `coarse` and `polishing`, and what only rare events need
in `rare`. EM's grid is in `grid` and `few_rows`, and its stopping rule in `change`.
`turnbull` has the estimate with no shape constraint.

A constant marked "chosen" has no derivation and no value in the paper. Its comment says what it is for.
"""
