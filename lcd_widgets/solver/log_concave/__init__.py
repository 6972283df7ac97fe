"""The log-concave density of exact observations: its setting for the loop, and ICMA."""
