"""Warehouses and their stores. A source is stocked as its echelon: itself and every place below it, as one item."""
