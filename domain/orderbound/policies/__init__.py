"""Rules that say what to order, given the state of the stock. Each works on columns: a row is an item or a path."""
