"""The fast form of the active-set method for many small samples at once, as resampling needs it.

Read `active_set` and `log_concave.setting` first: `loop`, `newton` and `gain` here are their array forms.

It is a second form of the method, kept for its speed: a test of log-concavity on 100 values, with its 999 refits,
takes ten times as long without it (benchmarks/second_paths.py).
"""
