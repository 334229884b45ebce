"""Proposes a study for a table that no design of ours made."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import design_model
from factorwise.core.project.grid import Cell, cell_text
from factorwise.core.project.names import folded, name_and_unit, unique
from factorwise.core.project.number_columns import number_columns, survey_of
from factorwise.core.project.numbers import is_missing, tidied
from factorwise.core.project.table import Table
from factorwise.core.project.word_columns import signed_settings
from factorwise.core.study.checks import check_study
from factorwise.core.study.columns import RESERVED_NAMES
from factorwise.core.study.factors import Factor, FactorType
from factorwise.core.study.model_settings import ModelSettings, ModelType
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

# A column's kind is one of these, a bookkeeping column's name, or "" for none.
FACTOR_KINDS: dict[str, FactorType] = {
    "quantitative": "quantitative",
    "qualitative": "qualitative",
    "mixture": "mixture",
}
RESPONSE = "response"
_MOST_LEVELS = 50
_SAMPLE_ROWS = 2_000
# A larger model is proposed only if it leaves this many degrees of freedom.
_SPARE_RUNS = 3


def levels_in(cells: Collection[Cell]) -> tuple[str, ...]:
    """In order of appearance, without other spellings. NA or None is a level; an empty cell is not."""
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(cell_text(cell).strip() for cell in cells):
        if tidied(text):
            spellings.setdefault(folded(text), text)
    return tuple(spellings.values())


def proposed_study(
    table: Table, kinds: tuple[str, ...], hard: Collection[str] = (), decimal: str | None = None
) -> tuple[Study, dict[str, str]]:
    """A checked study with a linear model, and the name that each column, by title, is read as."""
    used = [at for at, kind in enumerate(kinds) if kind == RESPONSE or kind in FACTOR_KINDS]
    if not any(kind in FACTOR_KINDS for kind in kinds):
        raise InputError(msg("Choose at least one column as a factor."))
    names, units = _names_and_units(table, used)
    signed = [at for at in used if signed_settings(table.columns[at], -1, 1)]
    numeric = {at: units[at] for at in used if kinds[at] in ("quantitative", "mixture") and at not in signed}
    numbers = number_columns(
        table, numeric | {at: units[at] for at in used if kinds[at] == RESPONSE}, decimal
    )[0]
    factors = []
    for at in used:
        if kinds[at] != RESPONSE:
            factor = Factor(
                name=names[at],
                type=FACTOR_KINDS[kinds[at]],
                unit=units[at],
                hard_to_change=table.titles[at] in hard,
            )
            factors.append(_with_range(factor, table.columns[at], numbers.get(at, np.array([-1.0, 1.0]))))
    total = _usual_total([numbers[at] for at in numeric if kinds[at] == "mixture"])
    study = Study(
        title=PurePath(table.grid.name).stem,
        mixture_total=total,
        factors=tuple(factors),
        responses=tuple(Response(name=names[at], unit=units[at]) for at in used if kinds[at] == RESPONSE),
    )
    check_study(study)
    return study, {title: names.get(at, kinds[at]) for at, title in enumerate(table.titles)}


@np.errstate(over="ignore", invalid="ignore")
def _usual_total(parts: list[Floats]) -> float:
    totals = np.sum(parts, axis=0)
    return float(f"{np.nanmedian(totals):.6g}") if parts and np.isfinite(totals).any() else 1.0


def _names_and_units(table: Table, used: list[int]) -> tuple[dict[int, str], dict[int, str]]:
    whole = {at: " ".join(table.titles[at].split()) for at in used}
    parts = {at: name_and_unit(title) for at, title in whole.items()}
    stems = [name for name, _ in parts.values()]
    parts = {at: part if stems.count(part[0]) == 1 else (whole[at], "") for at, part in parts.items()}
    reserved = {folded(name) for name in RESERVED_NAMES}
    names = unique(f"{name} 2" if folded(name) in reserved else name for name, _ in parts.values())
    return dict(zip(used, names, strict=True)), {at: table.units[at] or parts[at][1] for at in used}


def _with_range(factor: Factor, cells: tuple[Cell, ...], values: Floats) -> Factor:
    if factor.type != "qualitative":
        present = values[~np.isnan(values)]
        return (
            replace(factor, low=float(present.min()), high=float(present.max())) if len(present) else factor
        )
    levels = levels_in(cells)
    if len(levels) > _MOST_LEVELS:
        raise InputError(
            msg(
                "{name} has more than {limit} levels. Choose another use for it.",
                name=factor.name,
                limit=_MOST_LEVELS,
            )
        )
    is_numbered = not survey_of(levels).bad
    return replace(factor, levels=tuple(level for level in levels if not (is_numbered and is_missing(level))))


def with_supported_model(study: Study, worksheet: Worksheet) -> Study:
    """The study with the largest usual model that the runs can estimate with some to spare."""
    points = worksheet.settings[worksheet.included][:_SAMPLE_ROWS]
    larger: tuple[ModelType, ...] = ("quadratic", "interaction") if len(study.factors) <= 12 else ()
    for kind in larger:
        candidate = replace(study, model=ModelSettings(type=kind))
        try:
            model = design_model(candidate)
        except InputError:
            continue
        if (
            model.parameters <= min(len(points) - _SPARE_RUNS, 150)
            and np.linalg.matrix_rank(model.matrix(points), rtol=1e-3) == model.parameters
        ):
            return candidate
    return study
