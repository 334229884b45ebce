"""What a design can tell before it is run."""
