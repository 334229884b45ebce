"""The study file: TOML in, and TOML out that builds a project's design again."""

import re
import tomllib
from contextlib import suppress
from dataclasses import replace
from typing import Any

from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.decoding import decoded
from factorwise.core.project.project import Project
from factorwise.core.study.checks import study_problems
from factorwise.core.study.mapping import study_to_mapping
from factorwise.core.study.study import Study


def toml_mapping(content: bytes, name: str) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", decoded(content, name)[0])
    # Text copied from a web page has no-break spaces, which TOML takes only inside quotation marks.
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        lines = text.rstrip().split("\n")
        line = min(int(place[1]), len(lines)) if place else len(lines)
        message = msg(
            "{name}, line {line} is not valid TOML: {text} ({cause}). Write key = value, with text in "
            "straight quotation marks and decimals with a point.",
            name=name,
            line=line,
            text=abridged(lines[line - 1].strip()),
            cause=abridged(str(error).partition(" (at ")[0], 80),
        )
        raise InputError(message) from None


def toml_bytes(project: Project) -> bytes:
    import tomli_w

    mapping = study_to_mapping(repeating_study(project))
    return tomli_w.dumps(mapping).encode()


def repeating_study(project: Project) -> Study:
    """The study that builds the project's design, with as many of the later choices as leave it the same."""
    if project.origin is None:
        return project.study
    made, now = project.origin.study, project.study
    restored = replace(now, objective=made.objective, model=made.model, design=made.design)
    is_faithful = _design_inputs(restored) == _design_inputs(made) and not any(study_problems(restored))
    return restored if is_faithful else made


def _design_inputs(study: Study) -> object:
    """What decides a design besides the objective and the [model] and [design] tables."""
    measured = study.measured_responses
    has_own_models = any(
        each.terms is not None or each.intercept is not None or each.derivatives for each in measured
    )
    models = [(each.name, each.terms, each.intercept, each.derivatives, each.sigma) for each in measured]
    factors = [replace(factor, unit="", tolerance=None) for factor in study.factors]
    return factors, study.constraints, study.mixture_total, has_own_models and models
