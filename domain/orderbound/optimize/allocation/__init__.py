"""One period's orders within a shared budget or capacity."""
