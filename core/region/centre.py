"""Centre points: the centroid of each part, going round the levels that have no middle."""

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.region.grids import tidy
from factorwise.core.region.part import Part
from factorwise.core.region.sampling import sample_part

_CLOUD = 8_000
_MOST_CENTRES = 64


def part_centres(part: Part) -> Points:
    """A centre for each feasible setting of the part's qualitative factors."""
    if not part.conditions:
        middle = (part.low + part.high) / 2
        factor = part.study.factors[0]
        levels = np.array(factor.discrete_settings or middle)[:, None]
        distances = np.abs(levels[:, 0] - middle) * (not factor.labels)
        return levels.compress(distances <= distances.min() + 1e-9 * part.span[0], axis=0)
    if part.is_continuous.all() and not part.rules and part.has_all_vertices:
        return _centroid(part, part.low[None])[None]
    cloud = sample_part(part, _CLOUD, np.random.default_rng(0))
    is_named = np.array([bool(factor.labels) for factor in part.study.factors])
    kinds = np.unique(cloud * is_named, axis=0, return_inverse=True)[1].ravel()
    centres = []
    for kind in np.unique(np.linspace(0, kinds.max(), _MOST_CENTRES).round()):
        points = cloud[kinds == kind]
        levels = points * ~part.is_continuous
        nearest = levels[nearest_row(levels, levels.mean(axis=0), part.span)]
        centres.append(_centroid(part, points[(levels == nearest).all(axis=1)]))
    return np.array(centres)


def _centroid(part: Part, cloud: Points) -> Points:
    """The mean of the vertices (McLean and Anderson 1966) or, under other rules, of a uniform cloud."""
    if not part.rules and len(part.tied):
        polytope = part.polytope_at(cloud[0])
        if polytope.is_complete and len(polytope.vertices):
            middle = part.placed(cloud[0], polytope.vertices.mean(axis=0)[None])
            return np.asarray(tidy(middle, part.study)[0])
    unit = (cloud - part.low) / part.span
    mean, error = unit.mean(axis=0), 4 * unit.std(axis=0) / np.sqrt(len(cloud))
    # A round figure that the sample cannot tell from the centroid is taken for it.
    plain = mean.round(3)
    for pieces in (100, 20, 8, 4, 2):
        near = np.rint(mean * pieces) / pieces
        plain = np.where(np.abs(near - mean) <= error, near, plain)
    trials = np.where(
        part.is_continuous, part.low + part.span * np.array([plain, mean.round(3), mean]), cloud[0]
    )
    trials = part.solved(trials)
    is_near = (np.abs((trials - part.low) / part.span - mean) <= error + 1e-3).all(axis=1)
    trials = np.vstack([trials[is_near], cloud[nearest_row(cloud, trials[-1], part.span)]])
    return np.asarray(tidy(trials[part.contains(trials)], part.study)[0])


def nearest_row(points: Points, target: Floats, span: Floats) -> int:
    return int((((points - target) / span) ** 2).sum(axis=1).argmin())


def in_turn(options: Points, count: int) -> Ints:
    """Rows taken so that all come before any returns, and each column's values stay balanced."""
    uses = np.zeros(len(options))
    crowding = np.zeros(len(options))
    chosen = []
    for _ in range(min(count, len(options))):
        row = int(np.lexsort((crowding, uses))[0])
        uses[row] += 1
        crowding += (options == options[row]).sum(axis=1)
        chosen.append(row)
    return np.resize(np.array(chosen, np.intp), count)
