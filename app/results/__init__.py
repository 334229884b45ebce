"""The views that show what a design and its results say."""
