"""Opening, saving, importing and recovering."""
