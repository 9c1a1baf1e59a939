"""Every input field with its type and range, a batch of them as checked columns, and what can be wrong."""
