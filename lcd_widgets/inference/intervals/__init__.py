"""The methods for confidence intervals. `benchmarks/inference.py` measures how often they hold."""
