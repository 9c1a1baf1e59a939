"""Loss curves: the expected shortage at each stock level, for one distribution or as a bound over many."""
