"""Confidence intervals in closed form. `benchmarks/inference.py` measures how often they hold."""
