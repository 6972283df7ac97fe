"""The views of the fit to censored data."""
