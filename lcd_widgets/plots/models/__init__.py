"""For each model, what differs in stepping and checking; and the table of these views."""
