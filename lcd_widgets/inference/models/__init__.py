"""What differs between the models in the check, the advice and the intervals. Enter by `table.py`."""
