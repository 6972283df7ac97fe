"""The mathematics: splines, reference measures, the active-set loop and its settings."""
