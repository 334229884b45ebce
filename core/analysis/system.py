"""The equations of a fit: a row per measured value or slope, a column per parameter."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.least_squares import independent_columns
from factorwise.core.analysis.sample import Sample
from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model
from factorwise.core.study.columns import BLOCK
from factorwise.core.study.terms import INTERCEPT, Term

_MOST_CELLS = 40_000_000


@dataclass(frozen=True, eq=False)
class System:
    """The model's columns come first, then those of fixed blocks; the values' rows first, then the slopes'.

    `kind` is 0 for a value and j for the j-th slope, and indexes `sigmas` (NaN where unknown) and
    `units`. Slopes are multiplied by their `units`, so that all rows have the response's unit.
    """

    model: Model
    labels: tuple[str, ...]
    x: Floats
    y: Floats
    kind: Ints
    sigmas: Floats
    units: Floats

    @property
    def block_columns(self) -> Ints:
        return np.arange(self.model.parameters, len(self.labels))

    def columns(self, terms: Iterable[Term]) -> Ints:
        spans = map(self.model.term_columns.__getitem__, terms)
        return np.array([column for each in spans for column in range(each.start, each.stop)], np.intp)

    def estimable(self, terms: Iterable[Term], x: Floats) -> Ints:
        """The terms' and blocks' columns that are independent in `x`. Of two aliases the simpler stays."""
        ranked = sorted(terms, key=lambda term: term.degree)
        first = int(INTERCEPT in ranked)
        order = np.concatenate(
            [self.columns(ranked[:first]), self.block_columns, self.columns(ranked[first:])]
        )
        return np.sort(order[independent_columns(x[:, order])])


def build_system(model: Model, sample: Sample) -> System:
    blocks = max(len(sample.block_labels) - 1, 0)
    _check_size(model, sample, blocks)
    parts = [model.defined_matrix(_centred_exactly(model, sample.points))]
    units = [1.0]
    for slopes in sample.slopes:
        rows = model.slopes(_centred_exactly(model, slopes.points), slopes.factor)
        for row in np.flatnonzero(~np.isfinite(rows).all(axis=1))[:1]:
            message = msg(
                "The model has no slope for {name} in row {row}. Clear that cell, or change the model.",
                name=slopes.column,
                row=int(slopes.rows[row]) + 1,
            )
            raise InputError(message, ("model", "terms"))
        reach = np.fmax.reduce(slopes.points[:, slopes.factor]) - np.fmin.reduce(
            slopes.points[:, slopes.factor]
        )
        units.append(float(reach if reach > 0 else model.scales.spread[slopes.factor]))
        parts.append(rows * units[-1])
    kind = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    block_columns = np.zeros((len(kind), blocks))
    if sample.block is not None:
        number = sample.block[:, None]
        block_columns[: len(sample)] = 1.0 * (number == np.arange(1, blocks + 1)) - (number == 0)
    return System(
        model,
        (*model.labels, *(f"{BLOCK}[{label}]" for label in sample.block_labels[1:])),
        np.hstack([np.vstack(parts), block_columns]),
        np.concatenate([sample.values, *(slopes.values for slopes in sample.slopes)]) * np.array(units)[kind],
        kind,
        np.array([sample.sigma, *(slopes.sigma for slopes in sample.slopes)], float) * units,
        np.array(units),
    )


def _centred_exactly(model: Model, points: Points) -> Points:
    """0.3 is not quite the middle of 0.2 and 0.4, and a column of such crumbs would look estimable."""
    centre = model.scales.centre
    return np.where(np.abs(points - centre) <= 1e-14 * np.abs(centre), centre, points)


def _check_size(model: Model, sample: Sample, blocks: int) -> None:
    if blocks > MAX_TERMS:
        message = msg("There are more than {limit} blocks. Fit them as random.", limit=MAX_TERMS)
        raise InputError(message, ("analysis", "blocks"))
    if len(sample) * (1 + len(sample.slopes)) * (model.parameters + blocks) > _MOST_CELLS:
        message = msg(
            "{runs} runs with {count} parameters are too many to fit. Use fewer terms or blocks.",
            runs=len(sample),
            count=model.parameters + blocks,
        )
        raise InputError(message, ("model", "terms"))
