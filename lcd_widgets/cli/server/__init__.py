"""The server of `lcd-widgets`: Voila (`app.py`), and what a class needs beside it."""
