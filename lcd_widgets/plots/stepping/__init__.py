"""Replaying a run, whatever the model."""
