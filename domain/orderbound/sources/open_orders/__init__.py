"""A table of purchase order lines, as the units that are still to come and their due dates."""
