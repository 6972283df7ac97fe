"""The one type for data, and the one door from Python objects to it."""
