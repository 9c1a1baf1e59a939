"""The Orderbound service and its command line."""
