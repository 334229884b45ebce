"""The candidates of one constrained part: corners, edge points, centroids, grid and boundary."""

import math
from collections.abc import Sequence

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.region.boundary import crossings, directions, last_inside, thresholds
from factorwise.core.region.centre import part_centres
from factorwise.core.region.discrete import discrete_settings
from factorwise.core.region.grids import crossed, distinct, grid
from factorwise.core.region.part import Part
from factorwise.core.region.polytope import Polytope
from factorwise.core.region.rounding import settable

_SMALL_GRID = 2_200
_FINE_GRID = 750
_MOST_POINTS = 100_000
_MOST_GRID = 20_000
_MOST_FACES = 1_000
_MOST_FACES_FOR_CUBICS = 20_000
_MOST_SEGMENTS = 80_000
_MOST_BOUNDARY = 5_000


def landmarks(part: Part, levels: Sequence[Floats]) -> tuple[Points, bool]:
    """Distinct, rounded points of the part for a grid of these levels, and whether they are all of them."""
    if not part.is_continuous.any():
        return discrete_settings(part)
    degree = max((len(levels[column]) - 1 for column in part.tied), default=1)
    if part.rules:
        levels = _refined(part, levels)
    points, is_complete = _polytope_points(part, levels, degree)
    if part.rules:
        free = _without_pivots(part, levels)
        points = np.vstack([points, part.solved(grid(free, _MOST_GRID))])
        is_complete &= math.prod(map(len, free)) <= _MOST_GRID
        centres = part_centres(part)
        points = np.vstack([points, _boundary(part, points, max(map(len, levels)) - 1, centres), centres])
    elif math.prod(map(len, levels)) <= _SMALL_GRID:
        points = np.vstack([points, grid(levels)])
    inside = distinct(points[part.contains(points)], part.study)
    return distinct(settable(part, inside), part.study), is_complete


def _without_pivots(part: Part, levels: Sequence[Floats]) -> list[Floats]:
    return [each[:1] if column in part.pivots else each for column, each in enumerate(levels)]


def _refined(part: Part, levels: Sequence[Floats]) -> list[Floats]:
    """Halve the continuous factors' steps while the grid stays small, and add the rules' thresholds."""

    def halved(levels: Sequence[Floats]) -> list[Floats]:
        return [
            np.union1d(each, (each[1:] + each[:-1]) / 2) if continuous and len(each) < 12 else each
            for each, continuous in zip(levels, part.is_continuous, strict=True)
        ]

    for turn in range(4):
        size = math.prod(map(len, _without_pivots(part, halved(levels))))
        if size <= (_FINE_GRID if turn else _SMALL_GRID):
            levels = halved(levels)
    return [
        np.union1d(each, thresholds(part, column)) if part.is_continuous[column] else each
        for column, each in enumerate(levels)
    ]


def polytope_landmarks(polytope: Polytope, degree: int) -> Floats:
    """Vertices, edge centres (thirds for cubics), face centroids and the centroid, in unit settings."""
    most = _MOST_FACES_FOR_CUBICS if degree > 2 else _MOST_FACES
    edges = [polytope.edge_points(pieces) for pieces in sorted({2, degree})]
    faces = [polytope.face_centroids(most), polytope.facet_centroids()]
    return np.vstack([polytope.vertices, *edges, *faces, polytope.vertices.mean(axis=0)])


def _polytope_points(part: Part, levels: Sequence[Floats], degree: int) -> tuple[Points, bool]:
    if not part.slices:
        return np.empty((0, len(levels))), True
    placed = np.vstack([part.placed(point, polytope_landmarks(each, degree)) for point, each in part.slices])
    lists = [(np.flatnonzero(part.in_planes), placed[:, part.in_planes])]
    lists += [(np.array([at]), levels[at][:, None]) for at in np.flatnonzero(~part.in_planes).tolist()]
    most = max(_MOST_POINTS, len(placed))
    return crossed(lists, most), part.has_all_vertices and math.prod(len(rows) for _, rows in lists) <= most


def _boundary(part: Part, points: Points, pieces: int, centres: Points) -> Points:
    """Where the grid's lines leave the part or, if few do, where rays from its centre leave it."""
    moves = directions(part)
    moves = np.vstack([moves, -moves])
    picks = np.random.default_rng(0).permutation(len(points) * len(moves))[:_MOST_SEGMENTS]
    rows, kinds = np.divmod(np.sort(picks), max(len(moves), 1))
    starts, steps = points[rows], moves[kinds]
    room = np.where(steps > 0, part.high - starts, starts - part.low) / np.maximum(
        np.abs(steps), 1e-9 * part.span
    )
    lengths = room.min(axis=1, where=np.abs(steps) > 1e-9 * part.span, initial=2 / pieces).clip(min=0)
    found = distinct(crossings(part, starts, starts + lengths[:, None] * steps), part.study)
    if len(found) < 4 * len(moves) or part.is_continuous.sum() > 4:
        outside = points[~part.contains(points)]
        alike = ((outside[:, None] == centres) | part.is_continuous).all(axis=2)
        rows, kinds = np.nonzero(alike)
        ends = last_inside(part.contains, centres[kinds], outside[rows])
        # That bisection ends within the tolerance of the boundary; a hair's step back is truly inside.
        found = np.vstack([_thinned(found), _thinned(ends + 1e-8 * (centres[kinds] - ends))])
    return found[part.contains(found)]


def _thinned(points: Points) -> Points:
    return points[np.sort(np.random.default_rng(0).permutation(len(points))[:_MOST_BOUNDARY])]
