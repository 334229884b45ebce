"""Numbers, settings, formulas and words that several views share."""

import math
import re
from collections.abc import Callable

from factorwise.app.language import current_catalogue, format_number, tr
from factorwise.core.messages import msg

NO_RESPONSE = msg("There is no response yet. Add one in the Worksheet.")


def decimals(count: int) -> Callable[[float | None], str]:
    """A format with a fixed number of decimals, so that a column lines up."""

    def spell(value: float | None) -> str:
        if value is None or not math.isfinite(value) or abs(value) >= 1e6:
            return format_number(value)
        return current_catalogue().field(round(float(value), count) + 0.0, f".{count}f")

    return spell


def unbroken(*words: str) -> str:
    """Joined so that a line never ends between them."""
    return "\N{NO-BREAK SPACE}".join(filter(None, words))


def named_value(name: str, value: str, unit: str) -> str:
    return unbroken(name, "=", value, unit)


def run_tip(number: int, *lines: str) -> str:
    return "\n".join([tr("Run {number}", number=number), *lines])


def readable_formula(text: str) -> str:
    """Without the backticks that a formula needs around some names."""
    return re.sub("`((?:[^`]|``)*)`", lambda found: found[1].replace("``", "`"), text)
