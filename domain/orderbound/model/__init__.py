"""The facts of an inventory system: time, costs, order rules and the state of the stock."""
