"""Text for the user, kept as a template and its values so that it can be translated when shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral, Real

Place = tuple[str | int, ...]


class Language:
    """How templates and numbers are spelled. This one is English."""

    decimal_point = "."

    def template(self, message: "Message") -> str:
        return message.template if message.plural is None or message.count == 1 else message.plural

    def field(self, value: object, spec: str) -> str:
        if isinstance(value, Message):
            return value.render(self)
        if isinstance(value, tuple | list):
            separator = "; " if self.decimal_point == "," and any(map(_is_fraction, value)) else ", "
            return separator.join(self.field(item, spec) for item in value)
        if _is_fraction(value) or (spec and isinstance(value, Real)):
            return format(value, spec or ".10g").replace(".", self.decimal_point)
        return format(value, spec)


def _is_fraction(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, Integral)


@dataclass(frozen=True)
class _Field:
    value: object
    language: Language

    def __format__(self, spec: str) -> str:
        return self.language.field(self.value, spec)


@dataclass(frozen=True)
class Message:
    """A sentence with `{name}` fields. A value may be a number, text, a message or a tuple of them."""

    template: str
    values: tuple[tuple[str, object], ...] = ()
    plural: str | None = None
    count: int = 1

    def render(self, language: Language) -> str:
        fields = {name: _Field(value, language) for name, value in self.values}
        return language.template(self).format(**fields)

    def __str__(self) -> str:
        return self.render(Language())


def msg(template: str, /, **values: object) -> Message:
    """Mark a literal for translation."""
    return Message(template, tuple(values.items()))


def msgn(one: str, many: str, count: int, /, **values: object) -> Message:
    """Mark a singular and a plural literal for translation; both may use `{count}`."""
    return Message(one, (("count", count), *values.items()), many, int(count))


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the way out.

    `place` is the path to the study's key at fault, such as `("factors", 2, "low")`, so that a
    form can show the message beside its field.
    """

    def __init__(self, message: Message, place: Place = ()) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return str(self.message)

    def at(self, *place: str | int) -> "InputError":
        return InputError(self.message, place)


def suggestion(wrong: str, choices: Iterable[str]) -> Message:
    """The way out of a misspelled name: the nearest choice, or else the list of them."""
    known = tuple(choices)
    by_folded_case = {choice.casefold(): choice for choice in known}
    nearest = get_close_matches(wrong.casefold(), by_folded_case, n=1, cutoff=0.7)
    if nearest:
        return msg("Did you mean '{name}'?", name=by_folded_case[nearest[0]])
    return msg("Choose from: {names}.", names=known if len(known) <= 30 else (*known[:30], "…"))


def abridged(text: str, length: int = 60) -> str:
    """Users' text, cut to a length that fits in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"
