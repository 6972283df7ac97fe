"""Single figures of results: the small picture that each gives in a notebook, and `plot`."""
