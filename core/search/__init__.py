"""Criteria and algorithms for optimal designs."""
