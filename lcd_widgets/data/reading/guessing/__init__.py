"""Which roles the columns have if the user has not said, and the doubts about them."""
