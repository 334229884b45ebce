"""Writes each column of a model as a product of tables, one for each group of factors."""

from collections.abc import Iterable, Sequence

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.model.observations import RunModel
from factorwise.core.study.expressions import names_in
from factorwise.core.study.study import Study

_TRIALS = 8


def coupled_factors(
    model: RunModel, study: Study, ties: Iterable[Iterable[int]] = ()
) -> list[tuple[int, ...]]:
    """The designed factors, in the smallest groups that no function, difference or tie reaches across."""
    terms = [term for each in model.models for term in each.terms]
    named = [names_in(function) for term in terms for function, _ in term.functions]
    named += [term.difference for term in terms if term.difference]
    designed = {index for index, factor in enumerate(study.factors) if factor.is_designed}
    groups = [{index} for index in designed]
    for tie in (*ties, *(map(study.factor_index, names) for names in named)):
        if joined := designed.intersection(tie):
            joined.update(*(group for group in groups if group & joined))
            groups = [joined, *(group for group in groups if not group & joined)]
    return sorted(tuple(sorted(group)) for group in groups)


def separate(
    model: RunModel, study: Study, groups: Sequence[tuple[int, ...]], settings: Sequence[Floats]
) -> tuple[Floats, list[Floats]]:
    """`scale`, and per group a table of settings × observations × columns that lies within ±1.

    The rows of a point are `scale` times the product of its groups' tables. The model is only
    evaluated, along lines through a reference point at which no column vanishes.
    """
    reference = _reference(model, study, groups, settings)
    lines = []
    for group, values in zip(groups, settings, strict=True):
        lines.append(np.tile(reference, (len(values), 1)))
        lines[-1][:, group] = values
    rows = model.rows(np.vstack([reference, *lines]))
    ratios = np.divide(rows[1:], rows[0], out=np.ones_like(rows[1:]), where=rows[0] != 0)
    scale, tables = rows[0].copy(), []
    for table in np.split(ratios, np.cumsum([len(line) for line in lines])[:-1]):
        peak = np.take_along_axis(table, np.abs(table).argmax(axis=0)[None], axis=0)[0]
        scale *= peak
        tables.append(table / np.where(peak == 0, 1.0, peak))
    return scale, tables


def _reference(
    model: RunModel, study: Study, groups: Sequence[tuple[int, ...]], settings: Sequence[Floats]
) -> Floats:
    rng = np.random.default_rng(0)
    low, high = study.bounds
    trials = low + (high - low) * rng.uniform(0.6, 0.95, (_TRIALS, len(low)))
    for group, values in zip(groups, settings, strict=True):
        if len(group) > 1:
            shares = rng.dirichlet(np.ones(5), _TRIALS)[:, :, None]
            trials[:, group] = (shares * values[rng.integers(len(values), size=(_TRIALS, 5))]).sum(axis=1)
    # The first level of a qualitative factor is -1 in all of its columns.
    trials[:, [bool(factor.labels) for factor in study.factors]] = 0
    rows = model.rows(trials)
    return np.asarray(trials[(np.isfinite(rows) & (rows != 0)).sum(axis=(1, 2)).argmax()])
