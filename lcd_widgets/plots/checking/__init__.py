"""Diagnoses and comparisons, whatever the model."""
