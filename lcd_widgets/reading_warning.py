"""The one warning that both the reader of tables and the fit functions give, which share no other code."""


class ReadingWarning(UserWarning):
    """The data were read in one of several possible ways. The message says which, and how to choose."""
