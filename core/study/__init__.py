"""What the user asks: factors, responses, constraints, terms and settings."""
