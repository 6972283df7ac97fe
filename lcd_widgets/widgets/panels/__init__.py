"""The side panels: the data, the table and the model, with their controls."""
