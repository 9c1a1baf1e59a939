"""Decisions over many items at once."""
