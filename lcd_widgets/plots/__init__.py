"""Bokeh figures, the player that replays steps in them, and the words that explain a step."""
