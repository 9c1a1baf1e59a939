"""What to buy and when for the coming months, and how sure that is."""
