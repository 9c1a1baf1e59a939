"""Keeping stock through each item's own history."""
