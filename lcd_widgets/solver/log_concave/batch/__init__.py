"""The fast form of the active-set method for many small samples at once, as resampling needs it.

Read `active_set` and `log_concave.setting` first: `loop`, `newton` and `gain` here are their array forms.
"""
