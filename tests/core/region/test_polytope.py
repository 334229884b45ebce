import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from factorwise.core.region.polytope import cut_cube


def as_set(points):
    return set(map(tuple, np.round(points, 7) + 0.0))


def brute_force_vertices(normals, limits, is_equality):
    size = normals.shape[1]
    rows, sides = (
        np.vstack([normals, np.eye(size), -np.eye(size)]),
        np.r_[limits, np.ones(size), np.zeros(size)],
    )
    chosen = (list(each) for each in itertools.combinations(range(len(rows)), size))
    corners = (np.linalg.solve(rows[at], sides[at]) for at in chosen if abs(np.linalg.det(rows[at])) > 1e-9)
    return as_set(
        [
            x
            for x in corners
            if (rows @ x <= sides + 1e-9).all() and np.allclose((normals @ x - limits)[is_equality], 0)
        ]
    )


@given(st.integers(0, 10_000))
def test_vertices_agree_with_brute_force_also_where_many_planes_meet(seed):
    rng = np.random.default_rng(seed)
    normals = rng.integers(-1, 3, (3, rng.integers(2, 5))).astype(float)
    normals[:, 0] = 1
    limits, is_equality = rng.integers(1, 5, 3) / 2, np.array([seed % 3 == 0, False, False])
    vertices = cut_cube(normals, limits, is_equality).vertices
    assert as_set(vertices) == brute_force_vertices(normals, limits, is_equality) and len(
        as_set(vertices)
    ) == len(vertices)


@pytest.mark.parametrize(("total", "counts"), [(1, (4, 6, 4)), (2, (6, 12, 8)), (1.5, (12, 18, 8))])
def test_slices_of_the_four_cube_are_the_known_solids(total, counts):
    """The tetrahedron, the octahedron and the truncated tetrahedron: vertices, edges and faces."""
    solid = cut_cube(np.ones((1, 4)), np.array([float(total)]), np.array([True]))
    assert (len(solid.vertices), len(solid.edge_points(2)), len(solid.face_centroids(100)) - 1) == counts


def test_too_many_vertices_give_a_sample_of_true_ones():
    solid = cut_cube(np.ones((1, 22)), np.array([10.5]), np.array([True]))
    assert not solid.is_complete and len(solid.vertices) > 1_000
    assert np.allclose(np.sort(solid.vertices), [0] * 11 + [0.5] + [1] * 10)
    first, second = solid.edges
    assert (np.abs(solid.vertices[first] - solid.vertices[second]) > 1e-9).sum(axis=1).max() == 2
