"""What makes a study's factors unusable."""

import math
from collections.abc import Iterator

from factorwise.core.limits import MAX_FACTORS
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.study.columns import RESERVED_NAMES
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study

# The key at fault, and what is wrong with it.
Fault = tuple[str, Message]

_RESERVED = {name.casefold() for name in RESERVED_NAMES}
_KEYS_BY_TYPE = {
    "quantitative": ("low", "high", "precision"),
    "mixture": ("low", "high", "precision"),
    "uncontrolled": ("low", "high", "precision"),
    "multilevel": ("levels", "precision"),
    "qualitative": ("levels",),
    "constant": ("value", "precision"),
}


def factor_problems(study: Study) -> Iterator[InputError]:
    if len(study.factors) > MAX_FACTORS:
        message = msg("A study can have {limit} factors at most. Remove some.", limit=MAX_FACTORS)
        yield InputError(message, ("factors",))
        return
    for index, factor in enumerate(study.factors):
        if wrong := name_fault(factor.name, study.factor_names[:index]):
            yield InputError(wrong, ("factors", index, "name"))
        for key, message in _factor_faults(factor, study):
            yield InputError(message, ("factors", index, key))
    if all(factor.type == "constant" for factor in study.factors):
        yield InputError(msg("The study has no factor that varies. Add at least one."), ("factors",))
    if len(study.mixture_indices) == 1:
        message = msg(
            "A mixture needs at least two components. Add another, or make this factor quantitative."
        )
        yield InputError(message, ("factors", study.mixture_indices[0], "type"))


def name_fault(name: str, taken: tuple[str, ...]) -> Message | None:
    if not name.strip():
        return msg("A factor or response has no name. Give it one.")
    if name != name.strip() or any(character in name for character in "\t\r\n\0"):
        return msg("Remove the line breaks, tabs and outer spaces from the name '{name}'.", name=name)
    if name.casefold() in _RESERVED:
        return msg("The name '{name}' is kept for the program's own use. Choose another.", name=name)
    if name in taken:
        return msg("The name '{name}' is used twice. Give each factor and response its own.", name=name)
    return None


def _factor_faults(factor: Factor, study: Study) -> Iterator[Fault]:
    name = factor.name
    for key in ("low", "high", "levels", "value", "precision"):
        if getattr(factor, key) not in (None, ()) and key not in _KEYS_BY_TYPE[factor.type]:
            message = msg(
                "'{key}' does not apply to the type of {name}. Remove it or change the type.",
                key=key,
                name=name,
            )
            yield key, message
            return
    if factor.type == "constant":
        if factor.value in (None, ""):
            yield "value", msg("{name} is constant. Give its value.", name=name)
    elif factor.type in ("multilevel", "qualitative"):
        if wrong := _level_fault(factor):
            yield "levels", wrong
    else:
        yield from _range_faults(factor, study)
    if factor.hard_to_change and not factor.is_designed:
        message = msg("The design does not set {name}, so it cannot be hard to change.", name=name)
        yield "hard_to_change", message


def _level_fault(factor: Factor) -> Message | None:
    name, levels = factor.name, factor.labels or factor.levels
    if len(levels) < 2:
        return msg("{name} needs at least two levels. List them.", name=name)
    if factor.type == "multilevel" and any(isinstance(level, str) for level in levels):
        return msg("The levels of {name} must be numbers. Make it qualitative to use words.", name=name)
    if len(set(levels)) < len(levels):
        return msg("{name} has the same level twice. List each once.", name=name)
    if any(not label or label != label.strip() for label in factor.labels):
        return msg("A level of {name} is empty or has outer spaces. Correct it.", name=name)
    return None


def _range_faults(factor: Factor, study: Study) -> Iterator[Fault]:
    name = factor.name
    low, high = study.range_of(factor)
    if math.isnan(low) or math.isnan(high):
        if factor.type != "uncontrolled" or math.isnan(low) != math.isnan(high):
            message = msg("{name} needs a low and a high setting.", name=name)
            yield "low" if math.isnan(low) else "high", message
    elif low == high:
        message = msg(
            "Low and high of {name} are both {low}. Widen the range, or make it constant.", name=name, low=low
        )
        yield "high", message
    elif low > high:
        message = msg(
            "Low of {name}, {low}, is above its high, {high}. Swap them.", name=name, low=low, high=high
        )
        yield "high", message
    elif factor.type == "mixture" and (low < 0 or high > study.mixture_total):
        message = msg(
            "The bounds of {name} must lie between 0 and the mixture total, {total}. Change either.",
            name=name,
            total=study.mixture_total,
        )
        yield "low" if low < 0 else "high", message
    elif factor.highest_power < 1:
        message = msg("The precision of {name} leaves fewer than two settings. Make it finer.", name=name)
        yield "precision", message
