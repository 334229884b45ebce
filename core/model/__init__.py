"""Scaling, coding and the model matrix."""
