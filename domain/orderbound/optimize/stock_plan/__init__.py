"""The levels of a whole range, for one total fill rate or one budget."""
