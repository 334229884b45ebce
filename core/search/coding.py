"""A well-conditioned coding of the columns, and everything that objectives need, in that coding."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.messages import InputError, msg
from factorwise.core.region.region import Region
from factorwise.core.region.support import column_labels
from factorwise.core.search.basis import Basis, Frame
from factorwise.core.search.information import times
from factorwise.core.search.moments import mean_information, region_moments
from factorwise.core.search.objectives import Determinant, VarianceAndBias
from factorwise.core.search.space import coded_points, point_ids

_ROUNDING = 2.0**24
_MOST_PROBES = 6_561
_RANK_TOLERANCE = 1e-12
_MOMENT_SAMPLE = 20_000
_WORST_FOR_MOMENTS = 1e5


class Source(Protocol):
    @property
    def region(self) -> Region: ...
    @property
    def frame(self) -> Frame: ...
    @property
    def basis(self) -> Basis: ...
    @property
    def points(self) -> Points: ...
    @property
    def earlier_ids(self) -> Ints: ...


def conditioning(basis: Basis, candidates: Points, earlier: Points) -> tuple[Floats, Floats, float]:
    """The columns' sizes, a matrix that then makes them uncorrelated, and their condition number."""
    own = basis.model.parameters
    points = np.vstack([candidates, earlier])
    rows = basis.model.rows(points).reshape(-1, own)
    if not np.isfinite(rows).all():
        for model in basis.model.models:
            model.defined_matrix(points)
        raise InputError(msg("A slope does not exist at one of the runs. Change its settings, or the model."))
    largest = np.maximum(rows.max(axis=0), -rows.min(axis=0))
    # Powers of two scale without rounding, and the offset keeps sizes such as 1 and 1/2 off the edge.
    sizes = np.exp2(np.round(np.log2(np.where(largest > 0, largest, 1.0)) + 0.01))
    rows /= sizes
    known = np.minimum(np.sqrt(basis.precision[:own]) / sizes, 1.0) * np.sqrt(len(points))
    squares, vectors = np.linalg.eigh(rows.T @ rows + np.diag(known**2))
    values = np.sqrt(np.abs(squares[::-1]))
    right = vectors.T[::-1]
    if values[-1] < 1e-4 * values[0] or squares[0] <= 0:
        _, values, right = np.linalg.svd(np.linalg.qr(np.vstack([rows, np.diag(known)]), mode="r"))
    if values[-1] <= _RANK_TOLERANCE * values[0]:
        raise _unsupported(basis, right[values <= _RANK_TOLERANCE * values[0]])
    group_sizes = np.abs(basis.offsets).max(axis=(0, 1))
    whitening = np.eye(basis.columns)
    whitening[:own, :own] = right.T / values * np.sqrt(len(points))
    return np.append(sizes, group_sizes), whitening, float(values[0] / values[-1])


def _unsupported(basis: Basis, null_space: Floats) -> InputError:
    involved = np.flatnonzero(np.linalg.norm(null_space, axis=0) > 1e-6)
    message = msg(
        "No runs among the candidates can tell these terms apart: {terms}. Remove some of them, or allow "
        "more settings.",
        terms=column_labels(basis.model, involved[:12]),
    )
    return InputError(message, ("model", "terms"))


@dataclass(frozen=True, eq=False)
class Coding:
    """With `rounds`, values lose their last digits, so that no unit can change the search's path."""

    source: Source
    sizes: Floats
    whitening: Floats | None
    rounds: bool

    def rounded(self, values: Floats) -> Floats:
        return np.round(values * _ROUNDING) / _ROUNDING if self.rounds and self.whitening is None else values

    @cached_property
    def transform(self) -> Floats:
        return np.diag(1 / self.sizes) if self.whitening is None else self.whitening / self.sizes[:, None]

    def transformed(self, rows: Floats) -> Floats:
        return self.rounded(rows / self.sizes) if self.whitening is None else times(rows, self.transform)

    def rows(self, points: Points) -> Floats:
        return self.transformed(self._basis.padded(self._basis.model.rows(points)))

    @cached_property
    def offsets(self) -> Floats:
        groups = self._basis.offsets
        own = np.zeros((*groups.shape[:2], self._basis.model.parameters))
        return np.asarray(np.concatenate([own, groups], axis=2) / self.sizes)

    @cached_property
    def earlier_rows(self) -> Floats:
        earlier = self.source.frame.earlier
        return self.rows(earlier) + self.offsets[: len(earlier)]

    @cached_property
    def prior(self) -> Floats:
        known = np.sqrt(self._basis.precision)[:, None] * self.transform
        rows = np.vstack([self.rounded(known), self.earlier_rows.reshape(-1, len(self.sizes))])
        return np.asarray(rows.T @ rows)

    def determinant(self) -> Determinant:
        is_random = self._basis.is_random
        groups = self._basis.offsets.reshape(self.offsets.shape[0] * self.offsets.shape[1], -1)
        groups = groups[:, is_random[self._basis.model.parameters :]]
        eliminated = np.linalg.slogdet(groups.T @ groups + np.diag(self._basis.precision[is_random]))[1]
        units = np.log(self._basis.size[~is_random]).sum()
        shift = eliminated + 2 * (np.linalg.slogdet(self.transform)[1] + units)
        return Determinant(int((~is_random).sum()), float(shift))

    def parameter_root(self) -> Floats:
        return self._basis.size[:, None] * self.transform

    def region_weights(self) -> Floats:
        if self.whitening is not None and np.linalg.cond(self.whitening) > _WORST_FOR_MOMENTS:
            # Moments of such columns have lost their digits before they are whitened.
            return self._mean_square(self.source.region.sample(_MOMENT_SAMPLE, np.random.default_rng(0)))
        return self._weights(region_moments(self._basis.model, self.source.region))

    def candidate_weights(self) -> Floats:
        if self.whitening is not None:
            return self._mean_square(self.source.points)
        return self._weights(mean_information(self._basis.model, self.source.points))

    def candidate_rows(self) -> Floats:
        points = self.source.points
        return self.rows(points[np.random.default_rng(0).permutation(len(points))[:_MOST_PROBES]])

    def variance_and_bias(self) -> VarianceAndBias:
        model, ids, count = self._basis.model, self.source.earlier_ids, len(self.source.points)
        listed = point_ids(coded_points(self.source.region.study, self.source.points))
        rows = self.earlier_rows[np.isin(ids, listed)].reshape(-1, len(self.sizes))
        outside = self.prior - rows.T @ rows
        outside[model.parameters :] = 0
        constant = len(model.observations) - 2 * model.parameters / count
        weights = self.candidate_weights()
        return VarianceAndBias(weights, (outside + outside.T) / count, constant, 0.0, self.earlier_rows, ids)

    @property
    def _basis(self) -> Basis:
        return self.source.basis

    def _weights(self, moments: Floats) -> Floats:
        own = self.transform[: len(moments)]
        return self.rounded(own.T @ moments @ own)

    def _mean_square(self, points: Points) -> Floats:
        rows = self.rows(points)
        rows = rows[np.isfinite(rows).all(axis=(1, 2))]
        flat = rows.reshape(-1, len(self.sizes))
        return flat.T @ flat / len(rows)
