"""The guided fit of a model to one response."""
