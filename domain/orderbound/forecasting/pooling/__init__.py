"""The global model: what a pool of items teaches each of them."""
