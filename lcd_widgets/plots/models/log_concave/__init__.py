"""The views of the log-concave density."""
