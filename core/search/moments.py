"""The mean of f f' over the region, on which the I criterion rests."""

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.model.observations import RunModel
from factorwise.core.region.region import Region
from factorwise.core.search.separation import coupled_factors, separate

_SAMPLE = 20_000
_CHUNK = 2_000
_NODES_FOR_FUNCTIONS = 48


def region_moments(model: RunModel, region: Region) -> Floats:
    """Summed over a run's observations. Exact on a box; elsewhere from a sample with a fixed seed."""
    groups = coupled_factors(model, region.study)
    if region.is_box and all(len(group) == 1 for group in groups):
        moments = _box_moments(model, region, groups)
        if np.isfinite(moments).all():
            return moments
    return mean_information(model, region.sample(_SAMPLE, np.random.default_rng(0)))


def mean_information(model: RunModel, points: Points) -> Floats:
    """The mean of f f' over those of the points at which every term has a value."""
    total, count = np.zeros((model.parameters, model.parameters)), 0
    for first in range(0, len(points), _CHUNK):
        rows = model.rows(points[first : first + _CHUNK])
        rows = rows[np.isfinite(rows).all(axis=(1, 2))]
        flat = rows.reshape(-1, model.parameters)
        total += flat.T @ flat
        count += len(rows)
    return total / max(count, 1)


def _box_moments(model: RunModel, region: Region, groups: list[tuple[int, ...]]) -> Floats:
    """Each column is a product over factors, so each moment is a product of one-dimensional integrals."""
    rules = [_quadrature(model, region, factor) for (factor,) in groups]
    scale, tables = separate(model, region.study, groups, [nodes[:, None] for nodes, _ in rules])
    moments = scale[:, :, None] * scale[:, None, :]
    for table, (_, weights) in zip(tables, rules, strict=True):
        moments *= (table.transpose(1, 2, 0) * weights) @ table.transpose(1, 0, 2)
    return np.asarray(moments.sum(axis=0))


def _quadrature(model: RunModel, region: Region, index: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights. A numeric factor with levels counts over its whole range."""
    factor = region.study.factors[index]
    if factor.labels:
        return np.array(factor.discrete_settings), np.full(len(factor.labels), 1 / len(factor.labels))
    terms = [term for each in model.models for term in each.terms if factor.name in term.factors]
    power = max((dict(term.powers).get(factor.name, 0) for term in terms), default=0)
    count = _NODES_FOR_FUNCTIONS if any(term.functions for term in terms) else power + 1
    nodes, weights = np.polynomial.legendre.leggauss(count)
    low, high = region.study.range_of(factor)
    return (low + high) / 2 + (high - low) / 2 * nodes, weights / 2
