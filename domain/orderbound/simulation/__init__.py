"""Sample paths of demand, and the one simulator that steps stock through them."""
