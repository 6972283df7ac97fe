"""One reader for uploads, pastes, paths and Python objects.

`files` and `objects` give a `Table` of cells; `roles` guesses what its columns are for; `samples` turns
them into a `Dataset`. Whatever was assumed on the way is said in a note, and what cannot safely be
assumed raises an `AmbiguousError`.
"""
