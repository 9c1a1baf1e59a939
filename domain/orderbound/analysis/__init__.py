"""The paper's quantities for one item at a time."""
