"""Bokeh figures, the player that replays steps in them, and the words that explain a step.

Python works out a whole picture in advance, as a `Scene` (`drawing.scene`), and the JavaScript in `player`
shows it, so playing needs no kernel. `stepping` makes the scene of a run: it cuts the solver's steps into
beats, and gives each a picture and a sentence. `checking` makes the still scenes of a verdict, and `showing`
the single figures of a notebook. What differs between models is in `models`, behind `models.table`.
"""
