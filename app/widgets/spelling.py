"""Values, lists and formulas as they are typed into one field."""

import csv
import io
import re
from collections.abc import Iterable

from factorwise.app.language import current_catalogue, format_exact
from factorwise.core.study.expressions import quoted_name


def spell_value(value: object) -> str:
    if isinstance(value, str):
        return value
    return format_exact(value if isinstance(value, int | float) else None)


def spell_list(values: Iterable[object]) -> str:
    """Items apart by commas, or by semicolons where a comma could be misread. `read_list` reverses it."""
    texts = [spell_value(value) for value in values]
    has_marks = any("," in text or ";" in text for text in texts)
    separator = "; " if has_marks or current_catalogue().decimal_point == "," else ", "
    quoted = ('"' + text.replace('"', '""') + '"' if ";" in text or '"' in text else text for text in texts)
    return separator.join(quoted)


def read_list(text: str) -> tuple[str, ...]:
    line = io.StringIO(" ".join(text.splitlines()))
    cells = next(csv.reader(line, delimiter=";" if ";" in text else ",", skipinitialspace=True), [])
    return tuple(cell.strip() for cell in cells if cell.strip())


def with_quoted_names(text: str, names: Iterable[str]) -> str:
    """A formula with backticks around the names that hold a space, so that nobody need know of backticks."""
    spaced = sorted((name for name in names if " " in name), key=len, reverse=True)
    if not spaced:
        return text
    either = "|".join(map(re.escape, spaced))
    pattern = rf"""`[^`]*`|'[^']*'|"[^"]*"|(?<!\w)(?P<name>{either})(?!\w)"""
    return re.sub(pattern, lambda found: quoted_name(found["name"]) if found["name"] else found[0], text)


def read_formulas(text: str, names: Iterable[str] = ()) -> tuple[str, ...]:
    """Terms or generators apart by commas or semicolons, which a name in backticks may itself hold."""
    pieces = re.findall(r"(?:`[^`]*`|[^,;])+", with_quoted_names(text, names))
    return tuple(piece.strip() for piece in pieces if piece.strip())
