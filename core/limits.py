"""The largest requests that are served. Anything larger is refused before work begins."""

MAX_FACTORS = 100
MAX_TERMS = 2_000
MAX_POWER = 20
MAX_DESIGNED_RUNS = 10_000
MAX_TABLE_ROWS = 100_000
MAX_FORMULA_DEPTH = 50
MAX_FILE_BYTES = 100_000_000
