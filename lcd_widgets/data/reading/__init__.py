"""One reader for uploads, pastes, paths and Python objects.

Data pass through it one way, and `samples.read` leads them through the last two stages:

1. `formats` makes a `Table` of cells. `formats.files` knows a file by its content, `formats.text` or
   `formats.workbooks` cuts it into rows, and `formats.layout` finds the table among those rows.
   `formats.python_objects` does the same for what is in memory already.
2. `guessing` completes the `Roles`: which columns hold the values, events, limits, weights and groups.
3. `roles` reads each column as its role asks, with `cells` to turn a cell into a number, a limit or an interval.

`table`, `sheets` and `doubts` hold the types that the stages pass on.

Nothing is assumed silently. A safe assumption is said in a note. A reading that has a plausible rival comes
with a `Doubt`, whose answers settle it. Where no reading is the best, an `AmbiguousError` asks the user.
"""
