"""Adding runs to an experiment."""
