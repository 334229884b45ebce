"""Vertices, edges and faces of the unit cube cut by planes, by double description (Motzkin et al. 1953)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Flags, Floats, Ints

_TOLERANCE = 1e-10
_MOST_VERTICES = 14_000
_CHUNK = 4_000_000
_SAMPLED_EDGES = 2_500


@dataclass(frozen=True, eq=False)
class Polytope:
    """`tight` marks the planes that each vertex lies on.

    A polytope with too many vertices to list has a seeded sample of them, and `is_complete` false.
    """

    vertices: Floats
    tight: Flags
    is_complete: bool = True

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """The two ends of each edge, as rows of `vertices`. A sample lists them in pairs."""
        everyone = np.arange(len(self.vertices))
        if not self.is_complete:
            return everyone[::2], everyone[1::2]
        first, second = _neighbours(self.tight, everyone, everyone, self.vertices.shape[1])
        return first[first < second], second[first < second]

    def edge_points(self, pieces: int) -> Floats:
        """The points that divide every edge into equal pieces."""
        first, second = (self.vertices[ends] for ends in self.edges)
        shares = np.arange(1, pieces)[:, None, None] / pieces
        return np.asarray(first + shares * (second - first)).reshape(-1, self.vertices.shape[1])

    def facet_centroids(self) -> Floats:
        return self._centroids(self.tight.T[self.tight.any(axis=0)])

    def face_centroids(self, most: int) -> Floats:
        """The centroids of the faces of dimension 2, 3 and so on, while there are at most `most` in all."""
        first, second = self.edges
        faces = self.tight[first] & self.tight[second]
        edges, found = faces, [self.vertices[:0]]
        while self.is_complete and 0 < len(faces) * len(edges) <= _CHUNK:
            rows, columns = np.nonzero(self._members(faces)[:, first] != self._members(faces)[:, second])
            faces = _largest_per_row(rows, faces[rows] & edges[columns])
            if sum(map(len, found)) + len(faces) > most:
                break
            found.append(self._centroids(self._members(faces)))
        return np.vstack(found)

    def _members(self, faces: Flags) -> Flags:
        return np.asarray(_shared(faces.astype(np.float32), (~self.tight).astype(np.float32)) == 0)

    def _centroids(self, members: Flags) -> Floats:
        return np.asarray(members @ self.vertices / members.sum(axis=1, keepdims=True))


def _largest_per_row(rows: Ints, planes: Flags) -> Flags:
    """A face and an edge that leaves it span a larger face. The smallest such lie on the most planes."""
    counts = planes.sum(axis=1)
    best = np.zeros(rows.max(initial=0) + 1, int)
    np.maximum.at(best, rows, counts)
    packed = np.unique(np.packbits(planes[counts == best[rows]], axis=1), axis=0)
    return np.unpackbits(packed, axis=1, count=planes.shape[1]).astype(bool)


def cut_cube(normals: Floats, limits: Floats, is_equality: Flags) -> Polytope:
    """The points u of the unit cube with normals · u <= limits (or =). It may have no vertices."""
    size = normals.shape[1]
    lengths = np.abs(normals).sum(axis=1)
    order = np.argsort(~is_equality, kind="stable")
    normals = np.vstack([(normals / lengths[:, None])[order], np.eye(size)])
    limits = np.concatenate([(limits / lengths)[order], np.ones(size)])
    is_equality = np.concatenate([is_equality[order], np.zeros(size, bool)])
    # The cuts begin from a simplex around the cube, which has far fewer vertices than the cube.
    vertices = np.vstack([np.eye(size) * (size + 1), np.zeros(size)])
    tight = ~np.eye(size + 1, dtype=bool)
    for normal, limit, equal in zip(normals, limits, is_equality, strict=True):
        gaps = vertices @ normal - limit
        gaps[np.abs(gaps) <= _TOLERANCE] = 0.0
        inner, outer = _neighbours(tight, np.flatnonzero(gaps < 0), np.flatnonzero(gaps > 0), size)
        shares = (gaps[inner] / (gaps[inner] - gaps[outer]))[:, None]
        kept = gaps == 0 if equal else gaps <= 0
        vertices = np.vstack([vertices[kept], vertices[inner] + shares * (vertices[outer] - vertices[inner])])
        on_plane = np.concatenate([gaps[kept] == 0, np.ones(len(inner), bool)])
        tight = np.column_stack([np.vstack([tight[kept], tight[inner] & tight[outer]]), on_plane])
        if len(vertices) > _MOST_VERTICES:
            return _sampled(normals, limits, is_equality)
    order = np.lexsort(vertices.round(9).T)
    return Polytope(vertices[order].clip(0, 1), tight[order])


def _shared(first: NDArray[np.float32], second: NDArray[np.float32]) -> NDArray[np.float32]:
    """How many marks each row of one has in common with each row of the other."""
    # OpenBLAS's single-precision kernels now and then raise this flag on finite numbers.
    with np.errstate(invalid="ignore"):
        return np.asarray(first @ second.T)


def _neighbours(tight: Flags, first: Ints, second: Ints, size: int) -> tuple[Ints, Ints]:
    """The pairs, one of `first` and one of `second`, that an edge joins."""
    marks = tight.astype(np.float32)
    pairs = [np.empty((2, 0), np.intp)]
    for rows in np.array_split(first, 1 + len(first) * len(second) // _CHUNK):
        hits = np.flatnonzero(_shared(marks[rows], marks[second]) >= size - 1)
        pairs.append(np.array([rows[hits // max(len(second), 1)], second[hits % max(len(second), 1)]]))
    one, other = np.hstack(pairs)
    joined = one != other
    # Where both ends lie on more planes than they need, their common face may hold a third vertex.
    is_degenerate = tight.sum(axis=1) > size
    doubtful = np.flatnonzero(joined & is_degenerate[one] & is_degenerate[other])
    for rows in np.array_split(doubtful, 1 + len(doubtful) * len(tight) // _CHUNK):
        common = marks[one[rows]] * marks[other[rows]]
        joined[rows] = np.count_nonzero(_shared(common, 1 - marks) == 0, axis=1) == 2
    return one[joined], other[joined]


def _sampled(normals: Floats, limits: Floats, is_equality: Flags) -> Polytope:
    """The ends of edges reached from one point by going straight to a wall, and on within the walls met."""
    from scipy.optimize import linprog

    size = normals.shape[1]
    normals = np.vstack([normals, -np.eye(size)])
    limits, is_equality = np.append(limits, np.zeros(size)), np.append(is_equality, np.zeros(size, bool))
    rows = np.column_stack([normals, ~is_equality])
    equal, unequal = is_equality, ~is_equality
    deepest = linprog(-np.eye(size + 1)[-1], rows[unequal], limits[unequal], rows[equal], limits[equal])
    if deepest.x is None:
        return Polytope(np.empty((0, size)), np.empty((0, len(limits)), bool))
    rng = np.random.default_rng(0)
    count = min(_SAMPLED_EDGES, _CHUNK // size**2)
    points = behind = np.tile(deepest.x[:-1], (count, 1))
    free = np.tile(np.eye(size) - np.linalg.pinv(normals[equal]) @ normals[equal], (count, 1, 1))
    for _ in range(round(np.trace(free[0]))):
        directions = np.einsum("nij,nj->ni", free, rng.normal(size=points.shape))
        behind = _to_wall(points, -directions, normals, limits)[0]
        points, met = _to_wall(points, directions, normals, limits)
        walls = np.einsum("nij,nj->ni", free, normals[met])
        walls /= np.linalg.norm(walls, axis=1, keepdims=True)
        free -= walls[:, :, None] * walls[:, None, :]
    ends = np.stack([points, behind], axis=1).reshape(-1, size)
    return Polytope(ends.clip(0, 1), np.abs(ends @ normals.T - limits) <= _TOLERANCE, is_complete=False)


def _to_wall(points: Floats, directions: Floats, normals: Floats, limits: Floats) -> tuple[Floats, Ints]:
    rates, slack = directions @ normals.T, np.maximum(limits - points @ normals.T, 0.0)
    steps = np.where(rates > _TOLERANCE, slack / np.maximum(rates, _TOLERANCE), np.inf)
    return points + steps.min(axis=1)[:, None] * directions, steps.argmin(axis=1)
