"""From an item's fields to a checked description of its demand, and on to its loss curve."""
