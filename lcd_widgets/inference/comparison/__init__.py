"""Two samples: tests and ROC curves."""
