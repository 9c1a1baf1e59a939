"""What past demand says about the next period."""
