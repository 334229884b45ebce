"""A table to type or paste rows into, which keeps bad text and marks it."""
