"""Tail inflation: a convex log-ratio to a Gaussian or gamma reference.

Read `setting` first, then what `gaussian` and `gamma` add to it. `expansion` has Newton's step.
`gain` says how much a new knot would help, `search` finds the best ones, and `game` lets a student choose them.
"""
