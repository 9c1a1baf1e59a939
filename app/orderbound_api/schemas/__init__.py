"""The OpenAPI document: its models, examples and assembly."""
