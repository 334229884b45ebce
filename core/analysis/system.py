"""The equations of a fit: a row per measured value or slope, a column per parameter."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.least_squares import independent_columns
from factorwise.core.analysis.sample import Sample, Slopes
from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model
from factorwise.core.study.columns import BLOCK
from factorwise.core.study.terms import INTERCEPT, Term

_MOST_CELLS = 40_000_000


@dataclass(frozen=True, eq=False)
class System:
    """The model's columns come first, then those of fixed blocks or of other responses' own parameters.

    `kind` is 0 for a value and j for the sample's j-th further measurement, and indexes `sigmas` (NaN
    where unknown) and `units`. Slopes are multiplied by their `units`, so all rows have the response's unit.
    """

    model: Model
    labels: tuple[str, ...]
    x: Floats
    y: Floats
    kind: Ints
    sigmas: Floats
    units: Floats

    @property
    def nuisance_columns(self) -> Ints:
        """Those beyond the model's. Every fit has them, and no prediction."""
        return np.arange(self.model.parameters, len(self.labels))

    def columns(self, terms: Iterable[Term]) -> Ints:
        spans = map(self.model.term_columns.__getitem__, terms)
        return np.array([column for each in spans for column in range(each.start, each.stop)], np.intp)

    def precedence(self, terms: Iterable[Term]) -> Ints:
        """The intercept's column, the nuisance columns, and then the other terms' by degree."""
        ranked = sorted(terms, key=lambda term: term.degree)
        first = int(INTERCEPT in ranked)
        intercept, others = self.columns(ranked[:first]), self.columns(ranked[first:])
        return np.concatenate([intercept, self.nuisance_columns, others])

    def estimable(self, terms: Iterable[Term], x: Floats) -> Ints:
        """The columns that are independent in `x`. Of two aliases, the one that has precedence stays."""
        order = self.precedence(terms)
        return np.sort(order[independent_columns(x[:, order])])


def build_system(model: Model, sample: Sample) -> System:
    blocks = [f"{BLOCK}[{label}]" for label in sample.block_labels[1:]]
    labels = (*model.labels, *blocks, *sample.foreign_labels)
    _check_size(sample, len(labels), len(blocks))
    values = [sample.values, *(each.values for each in sample.further)]
    units = np.array(
        [1.0, *(_reach(model, each) for each in sample.slopes), *(each.unit for each in sample.borrowed)]
    )
    kind = np.repeat(np.arange(len(values)), [len(each) for each in values])
    x = np.zeros((len(kind), len(labels)))
    x[: len(sample), : model.parameters] = model.defined_matrix(_centred_exactly(model, sample.points))
    if sample.block is not None:
        x[: len(sample), model.parameters :] = _sum_to_zero(sample.block, len(blocks))
    for number, slopes in enumerate(sample.slopes, 1):
        x[kind == number, : model.parameters] = _slope_rows(model, slopes) * units[number]
    for number, borrowed in enumerate(sample.borrowed, 1 + len(sample.slopes)):
        for label, column in zip(borrowed.labels, borrowed.x.T, strict=True):
            if label in labels:
                x[kind == number, labels.index(label)] = column
    sigmas = np.array([sample.sigma, *(each.sigma for each in sample.further)], float)
    return System(model, labels, x, np.concatenate(values) * units[kind], kind, sigmas * units, units)


def _sum_to_zero(block: Ints, columns: int) -> Floats:
    return np.asarray(1.0 * (block[:, None] == np.arange(1, columns + 1)) - (block[:, None] == 0))


def _reach(model: Model, slopes: Slopes) -> float:
    """The range of the factor along which the slopes were measured."""
    settings = slopes.points[:, slopes.factor]
    reach = np.fmax.reduce(settings) - np.fmin.reduce(settings)
    return float(reach if reach > 0 else model.scales.spread[slopes.factor])


def _slope_rows(model: Model, slopes: Slopes) -> Floats:
    rows = model.slopes(_centred_exactly(model, slopes.points), slopes.factor)
    for row in np.flatnonzero(~np.isfinite(rows).all(axis=1))[:1]:
        message = msg(
            "The model has no slope for {name} in row {row}. Clear that cell, or change the model.",
            name=slopes.column,
            row=int(slopes.rows[row]) + 1,
        )
        raise InputError(message, ("model", "terms"))
    return rows


def _centred_exactly(model: Model, points: Points) -> Points:
    """0.3 is not quite the middle of 0.2 and 0.4, and a column of such crumbs would look estimable."""
    centre = model.scales.centre
    return np.where(np.abs(points - centre) <= 1e-14 * np.abs(centre), centre, points)


def _check_size(sample: Sample, parameters: int, blocks: int) -> None:
    if blocks > MAX_TERMS:
        message = msg("There are more than {limit} blocks. Fit them as random.", limit=MAX_TERMS)
        raise InputError(message, ("analysis", "blocks"))
    if len(sample) * (1 + len(sample.further)) * parameters > _MOST_CELLS:
        message = msg(
            "{runs} runs with {count} parameters are too many to fit. Use fewer terms or blocks.",
            runs=len(sample),
            count=parameters,
        )
        raise InputError(message, ("model", "terms"))
