"""Factorwise: design of experiments for chemists and engineers."""

__version__ = "0.1.0"
