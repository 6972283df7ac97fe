"""From bytes, or a Python object, to a table of cells."""
