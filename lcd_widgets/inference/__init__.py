"""Tests, intervals and ROC curves, built on fits.

Start at `check.py`, `confidence.py` or `bootstrap.py`, each of which takes any fit, or at `comparison/`, for two
samples. They check their arguments and leave the method to the fit's entry in `models/table.py`. A model's file
chooses among the methods in `diagnosis/` and `intervals/`, which never ask what model they serve. Whatever is
random runs through `resampling/replicates.py`.
"""
