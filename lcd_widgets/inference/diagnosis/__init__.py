"""Does a fit suit its data and, if not, where does it fail and what would help?"""
