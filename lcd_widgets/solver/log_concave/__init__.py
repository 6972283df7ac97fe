"""The log-concave density of exact observations: its setting for the loop, and ICMA.

`setting` has L and Newton's step, and `gain` the search for a new knot. `icma` is the older method that the loop
is raced against, `batch` fits many resamples at once, and `game` lets a student choose the knots.
"""
