"""Mixtures of log-concave densities (Chang and Walther, Computational Statistics & Data Analysis 51, 2007).

`gaussian` finds where to start, and `em` goes on from there. `heap` finds what no density can describe.
`overlap` says how well the result's components can be told apart.
"""
