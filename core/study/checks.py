"""What makes a study unusable, said so that the user can mend it."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from factorwise.core.limits import MAX_FACTORS
from factorwise.core.messages import InputError, Message, Place, abridged, msg, suggestion
from factorwise.core.study.columns import BOOKKEEPING
from factorwise.core.study.constraints import parse_constraint
from factorwise.core.study.expressions import Text, is_condition, names_in
from factorwise.core.study.factors import Factor
from factorwise.core.study.parser import parse_formula
from factorwise.core.study.ranges import range_problems
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import parse_term

_Faults = Iterator[tuple[str, Message]]
_RESERVED = {name.casefold() for name in (*BOOKKEEPING, "Intercept")}
_KEYS_BY_TYPE = {
    "quantitative": ("low", "high", "precision"),
    "mixture": ("low", "high", "precision"),
    "uncontrolled": ("low", "high", "precision"),
    "multilevel": ("levels", "precision"),
    "qualitative": ("levels",),
    "constant": ("value", "precision"),
}


def check_study(study: Study) -> None:
    """Raise the first problem of a study, if it has one."""
    for problem in study_problems(study):
        raise problem


def study_problems(study: Study) -> Iterator[InputError]:
    """Every problem, each with its place. Formulas are judged only once the factors are sound."""
    out_of_range = list(range_problems(study))
    yield from out_of_range
    if any(problem.place[0] in ("factors", "mixture_total") for problem in out_of_range):
        return
    of_factors = list(_factor_problems(study))
    yield from of_factors
    for index, response in enumerate(study.responses):
        for key, message in _response_faults(response, index, study):
            yield InputError(message, ("responses", index, key))
    if not of_factors:
        yield from _formula_problems(study)


def _factor_problems(study: Study) -> Iterator[InputError]:
    if len(study.factors) > MAX_FACTORS:
        yield InputError(
            msg("A study can have {limit} factors at most. Remove some.", limit=MAX_FACTORS), ("factors",)
        )
        return
    for index, factor in enumerate(study.factors):
        faults = [*_name_faults(factor.name, study.factor_names[:index]), *_factor_faults(factor, study)]
        for key, message in faults:
            yield InputError(message, ("factors", index, key))
    if all(factor.type == "constant" for factor in study.factors):
        yield InputError(msg("The study has no factor that varies. Add at least one."), ("factors",))
    if len(study.mixture_indices) == 1:
        message = msg(
            "A mixture needs at least two components. Add another, or make this factor quantitative."
        )
        yield InputError(message, ("factors", study.mixture_indices[0], "type"))


def _name_faults(name: str, taken: tuple[str, ...]) -> _Faults:
    if not name.strip():
        yield "name", msg("A factor or response has no name. Give it one.")
    elif name != name.strip() or any(character in name for character in "\t\r\n\0"):
        yield "name", msg("Remove the line breaks, tabs and outer spaces from the name '{name}'.", name=name)
    elif name.casefold() in _RESERVED:
        yield "name", msg("The name '{name}' is kept for the program's own use. Choose another.", name=name)
    elif name in taken:
        yield (
            "name",
            msg("The name '{name}' is used twice. Give each factor and response its own.", name=name),
        )


def _factor_faults(factor: Factor, study: Study) -> _Faults:
    name = factor.name
    for key in ("low", "high", "levels", "value", "precision"):
        if getattr(factor, key) not in (None, ()) and key not in _KEYS_BY_TYPE[factor.type]:
            yield (
                key,
                msg(
                    "'{key}' does not apply to the type of {name}. Remove it or change the type.",
                    key=key,
                    name=name,
                ),
            )
            return
    if factor.type == "constant":
        if factor.value in (None, ""):
            yield "value", msg("{name} is constant. Give its value.", name=name)
    elif factor.type in ("multilevel", "qualitative"):
        yield from _level_faults(factor)
    else:
        yield from _range_faults(factor, study)
    if factor.hard_to_change and not factor.is_designed:
        yield (
            "hard_to_change",
            msg("The design does not set {name}, so it cannot be hard to change.", name=name),
        )


def _level_faults(factor: Factor) -> _Faults:
    name = factor.name
    levels = factor.labels or factor.levels
    if len(levels) < 2:
        yield "levels", msg("{name} needs at least two levels. List them.", name=name)
    elif factor.type == "multilevel" and any(isinstance(level, str) for level in levels):
        yield (
            "levels",
            msg("The levels of {name} must be numbers. Make it qualitative to use words.", name=name),
        )
    elif len(set(levels)) < len(levels):
        yield "levels", msg("{name} has the same level twice. List each once.", name=name)
    elif any(not label or label != label.strip() for label in factor.labels):
        yield "levels", msg("A level of {name} is empty or has outer spaces. Correct it.", name=name)


def _range_faults(factor: Factor, study: Study) -> _Faults:
    name = factor.name
    low, high = study.range_of(factor)
    if math.isnan(low) or math.isnan(high):
        if factor.type != "uncontrolled" or math.isnan(low) != math.isnan(high):
            yield (
                "low" if math.isnan(low) else "high",
                msg("{name} needs a low and a high setting.", name=name),
            )
    elif low == high:
        yield (
            "high",
            msg(
                "Low and high of {name} are both {low}. Widen the range, or make it constant.",
                name=name,
                low=low,
            ),
        )
    elif low > high:
        yield (
            "high",
            msg("Low of {name}, {low}, is above its high, {high}. Swap them.", name=name, low=low, high=high),
        )
    elif factor.type == "mixture" and (low < 0 or high > study.mixture_total):
        yield (
            "low" if low < 0 else "high",
            msg(
                "The bounds of {name} must lie between 0 and the mixture total, {total}. Change either.",
                name=name,
                total=study.mixture_total,
            ),
        )
    elif factor.highest_power < 1:
        yield (
            "precision",
            msg("The precision of {name} leaves fewer than two settings. Make it finer.", name=name),
        )


def _response_faults(response: Response, index: int, study: Study) -> _Faults:
    name = response.name
    earlier = tuple(column for other in study.responses[:index] for column in other.columns)
    yield from _name_faults(name, study.factor_names + earlier)
    if response.goal == "target" and response.target is None:
        yield "target", msg("The goal of {name} is a target. Give the target value.", name=name)
    limits = [limit for limit in (response.min, response.target, response.max) if limit is not None]
    if limits != sorted(limits) or (response.min is not None and response.min == response.max):
        yield "max", msg("Min of {name} must lie below max, with the target between them.", name=name)
    if response.transform == "power" and not response.power:
        yield (
            "power",
            msg("The power transform of {name} needs a power other than 0. For 0, choose log.", name=name),
        )
    sloped = [
        factor.name
        for factor in study.factors
        if factor.type in ("quantitative", "multilevel", "uncontrolled")
    ]
    for factor in response.derivatives:
        if factor not in sloped:
            hint = suggestion(factor, sloped)
            yield (
                "derivatives",
                msg("No slope can be measured along '{name}'. {hint}", name=factor, hint=hint),
            )
    if response.formula is not None:
        try:
            _check_formula(response.formula, earlier, study)
        except InputError as error:
            yield "formula", error.message


def _check_formula(formula: str, earlier: tuple[str, ...], study: Study) -> None:
    expression = parse_formula(formula)
    if is_condition(expression) or isinstance(expression, Text) or not names_in(expression):
        raise InputError(
            msg(
                "'{formula}' must compute a number from other columns, as in Mass/Volume.",
                formula=abridged(formula),
            )
        )
    usable = [*earlier, *(factor.name for factor in study.factors if not factor.labels)]
    for name in names_in(expression):
        if name not in usable:
            hint = suggestion(name, usable)
            raise InputError(
                msg("'{name}' is not an earlier response or a numeric factor. {hint}", name=name, hint=hint)
            )


def _formula_problems(study: Study) -> Iterator[InputError]:
    def judged(place: Place, read: Callable[[], object]) -> Iterator[InputError]:
        try:
            read()
        except InputError as error:
            yield error.at(*place)

    for index, text in enumerate(study.constraints):
        yield from judged(("constraints", index), partial(parse_constraint, text, study))
    yield from judged(("model", "terms"), partial(study_terms, study))
    lists: dict[Place, tuple[str, ...]] = {("analysis", "protected"): study.analysis.protected}
    if study.model.potential != "auto":
        lists["model", "potential"] = study.model.potential
    for place, texts in lists.items():
        for text in texts:
            yield from judged(place, partial(parse_term, text, study))
    for index, response in enumerate(study.responses):
        if response.terms is not None:
            yield from judged(("responses", index, "terms"), partial(study_terms, study, response))
        if response.fit_terms is not None:
            yield from judged(
                ("responses", index, "fit_terms"), partial(study_terms, study, response, fitted=True)
            )
    if study.design.balance is not None:
        yield from judged(("design", "balance"), partial(_check_balance, study.design.balance, study))


def _check_balance(name: str, study: Study) -> None:
    if study.factors[study.factor_index(name)].type != "qualitative":
        raise InputError(msg("Only a qualitative factor can be balanced, and {name} is not one.", name=name))
