"""A study as the plain tables of a TOML or JSON file, and back."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec

from factorwise.core.messages import InputError, Message, Place, abridged, msg, suggestion
from factorwise.core.study.checks import check_study
from factorwise.core.study.study import Study

_Table = TypeVar("_Table")
_UNKNOWN_SIGMA = "unknown"


def study_from_mapping(mapping: Mapping[str, Any]) -> Study:
    """A checked study. `candidates` and `inclusions` must be lists of rows here, not paths."""
    study = _read_table(Study, mapping, ())
    check_study(study)
    return study


def study_to_mapping(study: Study) -> dict[str, Any]:
    """The keys that differ from their defaults. No value is None, so TOML can hold them all."""
    return _written_table(study)


def _read_table(table: type[_Table], mapping: object, place: Place) -> _Table:
    where = _where(place, mapping)
    if not isinstance(mapping, Mapping):
        raise InputError(msg("{where} must be a table of keys and values.", where=where), place)
    types = get_type_hints(table)
    if "name" in types and "name" not in mapping:
        raise InputError(msg("{where} has no 'name'. Give it one.", where=where), (*place, "name"))
    values = {}
    for key, value in mapping.items():
        if key not in types:
            hint = suggestion(str(key), types)
            message = msg(
                "{where} has an unknown key '{key}'. {hint}", where=where, key=abridged(str(key)), hint=hint
            )
            raise InputError(message, (*place, key))
        values[key] = _read_value(types[key], value, (*place, key), where)
    return table(**values)


def _read_value(kind: Any, value: Any, place: Place, where: Message) -> Any:
    if isinstance(kind, type) and is_dataclass(kind):
        return _read_table(kind, value, place)
    entry = get_args(kind)[0] if get_origin(kind) is tuple else None
    if isinstance(entry, type) and is_dataclass(entry):
        if not isinstance(value, list | tuple):
            raise InputError(
                msg("Begin each entry of '{key}' with [[{key}]], in double brackets.", key=place[-1]), place
            )
        return tuple(_read_table(entry, item, (*place, index)) for index, item in enumerate(value))
    if place[-1] == "derivatives":
        value = _slope_sigmas(value)
    try:
        return msgspec.convert(value, kind)
    except (msgspec.ValidationError, OverflowError):
        message = msg(
            "{where} cannot take {key} = {value}. {hint}",
            where=where,
            key=place[-1],
            value=abridged(repr(value)),
            hint=_hint(kind, value),
        )
        raise InputError(message, place) from None


def _slope_sigmas(value: object) -> object:
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return dict.fromkeys(value)
    if isinstance(value, Mapping):
        return {name: None if sigma == _UNKNOWN_SIGMA else sigma for name, sigma in value.items()}
    return value


def _where(place: Place, mapping: object) -> Message:
    if not place:
        return msg("The study")
    if len(place) == 1:
        return msg("The table [{table}]", table=place[0])
    name = mapping.get("name") if isinstance(mapping, Mapping) else None
    which = abridged(name) if isinstance(name, str) else int(place[1]) + 1
    return msg("Factor {name}", name=which) if place[0] == "factors" else msg("Response {name}", name=which)


def _hint(kind: Any, value: object) -> Message:
    if get_origin(kind) is Literal:
        return suggestion(str(value), get_args(kind))
    return msg("It takes: {wanted}.", wanted=_described(kind))


def _described(kind: Any) -> tuple[object, ...]:
    origin = get_origin(kind)
    if origin in (Union, UnionType):
        return tuple(
            text for option in get_args(kind) if option is not NoneType for text in _described(option)
        )
    if origin is Literal:
        return tuple(f'"{option}"' for option in get_args(kind))
    if origin is tuple:
        return (msg("a list in square brackets, each item {item}", item=_described(get_args(kind)[0])),)
    plain = {
        bool: msg("true or false"),
        int: msg("a whole number"),
        float: msg("a number"),
        str: msg("text in quotes"),
    }
    return (plain.get(kind, msg("a table of names and values")),)


def _written_table(table: Any) -> dict[str, Any]:
    written = {}
    for field in fields(table):
        value = getattr(table, field.name)
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if value != default:
            written[field.name] = _written_value(value)
    return written


def _written_value(value: Any) -> Any:
    if is_dataclass(value):
        return _written_table(value)
    if isinstance(value, tuple):
        return [_written_value(item) for item in value]
    if isinstance(value, dict):
        return {key: _UNKNOWN_SIGMA if item is None else _written_value(item) for key, item in value.items()}
    # NumPy's floats are floats to Python, but not to the JSON and TOML writers.
    return float(value) if isinstance(value, float) else value
