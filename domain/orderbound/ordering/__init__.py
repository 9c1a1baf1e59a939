"""From a loss curve to an order. Nothing here depends on which method gave the curve."""
