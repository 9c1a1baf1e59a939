"""The vocabulary of an item, and batches of items as checked columns."""
