"""What people hold in a notebook, taken apart into columns.

The reader of tables and the fit functions both start here, so that an object means the same to both. It is
known by its attributes: pandas, polars, pyarrow and `scipy.stats` are not imported.
"""
