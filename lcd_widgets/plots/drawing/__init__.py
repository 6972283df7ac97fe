"""Figures, scales, scenes, thinning, numbers in words, and handouts."""
