"""The dashboard's controls, state and wiring. Mathematics and figures come from the other rooms.

A change takes one way: a control in `panels/` reports it, `fitter.py` has a worker make a `Run` (`runs.py`), and
the open tab in `tabs/` puts that on its stage, which the player in the browser draws. `explorer.py` puts these
together as the widget that users hold. `links.py` and `address.py` turn its state into a link and back, and
`served.py` and `opening.py` make a page of it.
"""
