"""From a cell to a number, a limit or an interval."""
