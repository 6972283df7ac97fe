"""Tail inflation: a convex log-ratio to a Gaussian or gamma reference."""
