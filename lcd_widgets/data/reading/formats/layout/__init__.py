"""From rows of cells to the table among them."""
