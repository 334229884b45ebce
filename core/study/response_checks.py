"""What makes a study's responses unusable."""

from collections.abc import Iterator

from factorwise.core.messages import InputError, abridged, msg, suggestion
from factorwise.core.study.expressions import Text, is_condition, names_in
from factorwise.core.study.factor_checks import Fault, name_fault
from factorwise.core.study.parser import parse_formula
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study

_SLOPED_TYPES = ("quantitative", "multilevel", "uncontrolled")


def response_problems(study: Study) -> Iterator[InputError]:
    earlier: tuple[str, ...] = ()
    for index, response in enumerate(study.responses):
        for key, message in _response_faults(response, earlier, study):
            yield InputError(message, ("responses", index, key))
        earlier += response.columns


def _response_faults(response: Response, earlier: tuple[str, ...], study: Study) -> Iterator[Fault]:
    name = response.name
    if wrong := name_fault(name, study.factor_names + earlier):
        yield "name", wrong
    if response.goal == "target" and response.target is None:
        yield "target", msg("The goal of {name} is a target. Give the target value.", name=name)
    limits = [limit for limit in (response.min, response.target, response.max) if limit is not None]
    if limits != sorted(limits) or (response.min is not None and response.min == response.max):
        yield "max", msg("Min of {name} must lie below max, with the target between them.", name=name)
    if response.transform == "power" and not response.power:
        message = msg(
            "The power transform of {name} needs a power other than 0. For 0, choose log.", name=name
        )
        yield "power", message
    sloped = [factor.name for factor in study.factors if factor.type in _SLOPED_TYPES]
    for along in response.derivatives:
        if along not in sloped:
            hint = suggestion(along, sloped)
            yield "derivatives", msg("No slope can be measured along '{name}'. {hint}", name=along, hint=hint)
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
