"""What the results say: effects and fitted models."""
