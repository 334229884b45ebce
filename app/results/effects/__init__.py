"""The Effects view, and its plots, tables and sentences."""
