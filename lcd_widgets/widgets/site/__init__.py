"""A static site: the tour and runs as pages that need no Python, and the folder that holds them."""
