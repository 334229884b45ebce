"""The values that each numeric key of a study may take."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields

from factorwise.core.limits import MAX_DESIGNED_RUNS, MAX_POWER
from factorwise.core.messages import InputError, Message, Place, msg
from factorwise.core.study.study import Study

# Squares and products of larger settings leave the range of double precision.
_LARGEST = 1e100


@dataclass(frozen=True)
class _Rule:
    holds: Callable[[float], bool]
    wanted: Message


def _between(low: float, high: float) -> _Rule:
    return _Rule(lambda value: low <= value <= high, msg("a number from {low} to {high}", low=low, high=high))


_ORDINARY = _between(-_LARGEST, _LARGEST)
_POSITIVE = _Rule(lambda value: 1 / _LARGEST <= value <= _LARGEST, msg("a number above zero"))
_NOT_NEGATIVE = _Rule(lambda value: 0 <= value <= _LARGEST, msg("zero or more"))
_PROBABILITY = _Rule(lambda value: 0 < value < 1, msg("a number between 0 and 1, such as 0.05"))
_SOME_RUNS = _between(1, MAX_DESIGNED_RUNS)
_ANY_RUNS = _between(0, MAX_DESIGNED_RUNS)
_SEED = _between(0, 2**63 - 1)

_RULES = {
    "study": {"mixture_total": _POSITIVE},
    "factors": {"precision": _POSITIVE, "tolerance": _NOT_NEGATIVE},
    "responses": dict.fromkeys(("weight", "sigma", "derivatives"), _POSITIVE),
    "model": {"tau": _POSITIVE},
    "design": {
        **dict.fromkeys(("runs", "replicates", "repetitions", "blocks", "whole_plots"), _SOME_RUNS),
        **dict.fromkeys(("center_points", "extra_runs"), _ANY_RUNS),
        **dict.fromkeys(("k", "l", "effort", "time_limit", "alpha", "effect_size"), _POSITIVE),
        **dict.fromkeys(("bias_ratio", "variance_ratio", "run_cost", "change_cost"), _NOT_NEGATIVE),
        "span": _between(0, 50),
        "resolution": _between(3, 100),
        "degree": _between(1, MAX_POWER),
        "seed": _SEED,
    },
    "analysis": {
        **dict.fromkeys(("p_enter", "p_remove", "alpha"), _PROBABILITY),
        **dict.fromkeys(("f_enter", "f_remove", "variance_ratio"), _NOT_NEGATIVE),
        "components": _POSITIVE,
        "seed": _SEED,
    },
    "optimization": {"acceptable_risk": _PROBABILITY},
}


def range_problems(study: Study) -> Iterator[InputError]:
    yield from _table_problems(study, (), "study")
    for table in ("factors", "responses"):
        for index, entry in enumerate(getattr(study, table)):
            yield from _table_problems(entry, (table, index), entry.name)
    for table in ("model", "design", "analysis", "optimization"):
        yield from _table_problems(getattr(study, table), (table,), f"[{table}]")


def _table_problems(table: object, place: Place, owner: str) -> Iterator[InputError]:
    rules = _RULES[str(place[0]) if place else "study"]
    for field in fields(table):  # type: ignore[arg-type]
        rule = rules.get(field.name, _ORDINARY)
        for value in _numbers_in(getattr(table, field.name)):
            if (isinstance(value, float) and math.isnan(value)) or not rule.holds(value):
                message = msg(
                    "'{key}' of {owner} is {value}, but must be {wanted}.",
                    key=field.name,
                    owner=owner,
                    value=value,
                    wanted=rule.wanted,
                )
                yield InputError(message, (*place, field.name))
                break


def _numbers_in(value: object) -> list[float]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else [value]
    return [item for item in items if isinstance(item, int | float)]
