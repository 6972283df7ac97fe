"""One file a tab, with its downloads."""
