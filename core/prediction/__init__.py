"""From fitted models to predictions and best settings."""
