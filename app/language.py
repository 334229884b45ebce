"""The user's language and number format. No Qt here, so the command line shares it."""

import math
from dataclasses import dataclass, field

from factorwise.app.places import TRANSLATIONS
from factorwise.core.messages import Language, Message, msg, msgn
from factorwise.core.project.numbers import parse_number
from factorwise.core.project.text_cells import number_text

# Each language under its own name.
LANGUAGES = {"en": "English", "de": "Deutsch", "sv": "Svenska"}
UNDEFINED = "–"


@dataclass
class Catalogue(Language):
    """Translations by English template: one form, or a singular and a plural."""

    code: str = "en"
    forms: dict[str, tuple[str, ...]] = field(default_factory=dict)
    decimal_point: str = "."

    def template(self, message: Message) -> str:
        forms = self.forms.get(message.template)
        if forms is None:
            return super().template(message)
        return forms[0] if message.count == 1 else forms[-1]


_current = Catalogue()


def load_catalogue(code: str, decimal_point: str = ".") -> Catalogue:
    if code == "en":
        return Catalogue(decimal_point=decimal_point)
    import polib

    text = (TRANSLATIONS / f"{code}.po").read_text("utf-8")
    forms = {
        entry.msgid: tuple(entry.msgstr_plural.values()) or (entry.msgstr,)
        for entry in polib.pofile(text).translated_entries()
    }
    return Catalogue(code, forms, decimal_point)


def use_catalogue(catalogue: Catalogue) -> None:
    global _current
    _current = catalogue


def current_catalogue() -> Catalogue:
    return _current


def tr(text: str | Message, /, **values: object) -> str:
    """A literal with `{name}` fields, or a message made earlier, in the user's language.

    Text that is made at import, or in a worker, must be a `msg` and pass through here when shown.
    """
    message = text if isinstance(text, Message) else msg(text, **values)
    return message.render(_current)


def trn(one: str, many: str, count: int, /, **values: object) -> str:
    return msgn(one, many, count, **values).render(_current)


def format_number(value: float | None, digits: int = 4) -> str:
    """A figure for reading, to so many significant digits; a dash where it is undefined."""
    if value is None or not math.isfinite(value):
        return UNDEFINED
    is_long = 10**digits <= abs(value) + 0.5 < 1e9
    return (f"{value:.0f}" if is_long else f"{value + 0.0:.{digits}g}").replace(".", _current.decimal_point)


def format_exact(value: float | None) -> str:
    """A number for editing, which reads back as the same number; empty where there is none."""
    if value is None or math.isnan(value):
        return ""
    return number_text(value, _current.decimal_point)


def format_p(p: float | None) -> str:
    if p is None or math.isnan(p):
        return UNDEFINED
    return ("<0.0001" if p < 1e-4 else f"{p:.4f}").replace(".", _current.decimal_point)


def read_number(text: str) -> float:
    """What the user typed, in their number format. Raises InputError."""
    return parse_number(text, _current.decimal_point)
