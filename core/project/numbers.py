"""The one parser of numbers that people type."""

import math
import re

from factorwise.core.messages import InputError, abridged, msg


def parse_number(text: str, decimal_point: str = ".") -> float:
    """Read a finite number, or refuse it with the reason."""
    cleaned = text.strip().replace("−", "-")
    if re.fullmatch(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?", cleaned):
        other = "," if decimal_point == "." else "."
        if not re.fullmatch(rf"[-+]?[1-9][0-9]{{0,2}}\{other}[0-9]{{3}}", cleaned):
            value = float(cleaned.replace(",", "."))
            if math.isfinite(value):
                return value
    raise InputError(
        msg("'{text}' is not a number. Write it like {example}.", text=abridged(text), example=12.5)
    )
