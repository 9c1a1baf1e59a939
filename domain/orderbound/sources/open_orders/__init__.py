"""A table of order lines, ours or our customers', as the units that are still to be delivered and their due dates."""
