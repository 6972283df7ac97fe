"""Tests, bands and ROC curves, built on fits."""
