"""What the columns are for, and how each role is read."""
