"""The shadow of a region on two of its factors: where some setting of the others keeps the constraints."""

from collections.abc import Callable
from itertools import product

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.region.boundary import last_inside
from factorwise.core.region.feasibility import reach
from factorwise.core.region.part import Part
from factorwise.core.region.region import Region
from factorwise.core.region.sampling import some_points
from factorwise.core.study.study import Study

_NODES = 81
_COMPANIONS = 24
# A level is drawn as a strip, which takes this share of the way to the nearest level on each side.
_STRIP = 0.25

Rings = tuple[Floats, ...]


def spans(study: Study, column: int) -> Floats:
    """The stretches of a factor's axis that stand for its settings, as rows of start and end."""
    factor = study.factors[column]
    if not factor.discrete_settings:
        return np.array([study.range_of(factor)])
    levels = np.array(factor.discrete_settings)
    half = _STRIP * np.diff(levels).min()
    return np.column_stack([levels - half, levels + half])


def rectangles(across: Floats, up: Floats) -> Rings:
    return tuple(np.column_stack([x[[0, 1, 1, 0]], y[[0, 0, 1, 1]]]) for x, y in product(across, up))


def outline(region: Region, columns: tuple[int, int]) -> Rings:
    """Rings of (x, y) rows in real units; one inside another is a hole.

    Linear constraints give the exact polygon. Others are traced on a grid, which can miss a sliver.
    """
    study = region.study
    parts = [part for part in region.constrained_parts if np.isin(columns, part.columns).any()]
    if not parts:
        return rectangles(*(spans(study, column) for column in columns))
    if any(part.rules or not part.is_continuous.all() for part in parts):
        return _traced(study, columns, parts)
    if np.isin(columns, parts[0].columns).all():
        part = parts[0]
        corners = np.vstack([part.placed(point, polytope.vertices) for point, polytope in part.slices])
        return (_hull(corners[:, np.searchsorted(part.columns, columns)]),)
    reached = {
        int(column): np.array([ends])
        for part in parts
        for column, *ends in zip(part.columns, *reach(part), strict=True)
    }
    return rectangles(*(reached.get(column, spans(study, column)) for column in columns))


def _hull(points: Floats) -> Floats:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return points[ConvexHull(points / (np.ptp(points, axis=0) + np.finfo(float).tiny)).vertices]
    except QhullError:  # the points lie on a line
        return points[np.lexsort(points.T)[[0, -1]]]


def _traced(study: Study, columns: tuple[int, int], parts: list[Part]) -> Rings:
    from contourpy import LineType, contour_generator

    stretches = [spans(study, column) for column in columns]
    tests = [_test_of(part, columns) for part in parts]

    def is_inside(places: Floats) -> Flags:
        inside, settings = np.ones(len(places), bool), places.copy()
        for axis, (column, own) in enumerate(zip(columns, stretches, strict=True)):
            nearest = np.abs(places[:, [axis]] - own.mean(axis=1)).argmin(axis=1)
            inside &= (own[nearest, 0] <= places[:, axis]) & (places[:, axis] <= own[nearest, 1])
            if levels := study.factors[column].discrete_settings:
                settings[:, axis] = np.array(levels)[nearest]
        for test in tests:
            inside[inside] = test(settings[inside])
        return inside

    x, y = map(_nodes, stretches)
    inside = is_inside(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x))
    rings = []
    # Each corner of a line lies midway between a node inside and one outside; bisection finds the edge.
    for line in contour_generator(z=inside.astype(float), line_type=LineType.Separate).lines(0.5):
        one, other = (
            rounded(np.asarray(line, float).round(6)).astype(int) for rounded in (np.floor, np.ceil)
        )
        is_first = inside[one[:, 1], one[:, 0]][:, None]
        ends = (np.where(is_first, one, other), np.where(is_first, other, one))
        rings.append(last_inside(is_inside, *(np.column_stack([x[at[:, 0]], y[at[:, 1]]]) for at in ends)))
    return tuple(ring for ring in rings if np.ptp(ring[:, 0]) > 1e-3 * np.ptp(stretches[0][0]))


def _nodes(stretches: Floats) -> Floats:
    """Nodes along each stretch, and one beyond each end so that every ring closes."""
    margin = 1e-3 * np.ptp(stretches[0])
    count = _NODES if len(stretches) == 1 else 2
    return np.concatenate(
        [[low - margin, *np.linspace(low, high, count), high + margin] for low, high in stretches]
    )


def _test_of(part: Part, columns: tuple[int, int]) -> Callable[[Floats], Flags]:
    """Whether each (x, y) row lies in the part together with one of a few settings of its other factors."""
    axes = [axis for axis, column in enumerate(columns) if column in part.columns]
    own = np.searchsorted(part.columns, [columns[axis] for axis in axes])
    blended = [at for at in part.study.mixture_indices if at not in own]
    companions = _companions(part)
    companions[:, own] = 0.0

    def test(places: Floats) -> Flags:
        allowed = np.zeros(len(places), bool)
        for companion in np.unique(companions, axis=0):
            points = np.tile(companion, (int((~allowed).sum()), 1))
            points[:, own] = places[~allowed][:, axes]
            if blended:
                spare = companion[blended] - part.low[blended] + 1e-12 * part.span[blended]
                missing = part.study.mixture_total - points[:, part.study.mixture_indices].sum(axis=1)
                points[:, blended] += missing[:, None] * spare / spare.sum()
            allowed[~allowed] = part.contains(points)
        return allowed

    return test


def _companions(part: Part) -> Points:
    """Settings inside the part, and the ends and middles of its ranges, where its shadow is widest."""
    rng = np.random.default_rng(0)
    inner = rng.permutation(some_points(part))[:_COMPANIONS]
    outer = inner[rng.integers(len(inner), size=2 * _COMPANIONS)]
    marks = part.low + part.span * rng.integers(3, size=outer.shape) / 2
    return np.vstack([inner, np.where(part.is_continuous, marks, outer)])
