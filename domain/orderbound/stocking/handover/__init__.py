"""Kits hand their demand to their components, and a replaced item its demand and stock to its successor."""
