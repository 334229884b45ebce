"""The one parser of numbers that people type or that their programs write."""

import math
import re
import unicodedata

from factorwise.core.messages import InputError, abridged, msg

_SPELLINGS = str.maketrans(
    {**dict.fromkeys("−–—‐‑‒", "-"), "’": "'", **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad")}
)
_NO_VALUE = ("", "-", "--", "---", ".", "?", "*", "\\n", "nan", "null", "none", "nil", "missing")
_NOT_AVAILABLE = ("na", "n/a", "n.a.", "n.a", "<na>", "nd", "n.d.", "n/d", "k.a.")
_CELL_ERRORS = ("#n/a", "#na", "#nv", "#saknas!", "#div/0!", "#value!", "#num!", "#ref!", "#wert!", "#zahl!")
_MISSING = frozenset(_NO_VALUE + _NOT_AVAILABLE + _CELL_ERRORS)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<mark>[{thousands} '])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    indian = rf"[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+,[0-9]{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?=[{decimal}]?[0-9])(?P<whole>[0-9]*|{grouped}|{indian})"
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?(?:(?:[eE]| ?[×x*·] ?10\^)(?P<exponent>[-+]?[0-9]+))?"
    )


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")


def tidied(text: str) -> str:
    """Text without outer spaces and invisible marks, with plain digits, spaces and minus signs."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SPELLINGS)).strip()


def is_missing(text: str) -> bool:
    """Whether a cell that should hold a number says that there is none."""
    return tidied(text).casefold() in _MISSING


def readings(text: str) -> tuple[float | None, float | None]:
    """The finite number that the text is with a decimal point, and with a decimal comma; None for none.

    The two differ only where one mark stands before three digits, as in 1,234.
    """
    if not text.isascii():
        # Tidying would turn 10³ into 103, and a subscript or circled digit into a plain one.
        text = _SUPERSCRIPT.sub(lambda power: "^" + tidied(power[0]), text)
        if any(unicodedata.category(character) == "No" for character in text):
            return None, None
    cleaned = tidied(text)
    return _value(_WITH_POINT.fullmatch(cleaned)), _value(_WITH_COMMA.fullmatch(cleaned))


def _value(match: re.Match[str] | None) -> float | None:
    if match is None:
        return None
    whole = match["whole"]
    if not whole.isdigit():
        if match["exponent"] and whole and match["fraction"] is None:
            return None
        whole = "".join(filter(str.isdigit, whole))
    value = float(f"{match['sign']}{whole}.{match['fraction'] or ''}e{match['exponent'] or 0}")
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    return readings(text) != (None, None)


def parse_number(text: str, decimal_point: str = ".", *, is_certain: bool = False) -> float:
    """Read a finite number, or refuse it with the reason.

    The other decimal mark is taken where it can mean nothing else. Where it could also group thousands, it
    does so only if `decimal_point` `is_certain`.
    """
    own, other = readings(text) if decimal_point == "." else reversed(readings(text))
    if None not in (own, other) and own != other and decimal_point not in text and not is_certain:
        raise InputError(
            msg(
                "'{text}' could mean {one} or {other}. Write the one you mean.",
                text=text,
                one=own,
                other=other,
            )
        )
    value = other if own is None else own
    if value is None:
        raise InputError(
            msg("'{text}' is not a number. Write it like {example}.", text=abridged(text), example=12.5)
        )
    return value
