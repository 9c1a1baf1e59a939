"""Today's orders by supplier, within each supplier's constraints."""
