"""Where runs may lie: vertices, candidates, sampling and rounding."""
