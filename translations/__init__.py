"""Message catalogues, one per language."""
