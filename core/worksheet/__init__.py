"""The runs of an experiment and their results."""
