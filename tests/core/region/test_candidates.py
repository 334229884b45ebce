import itertools

import numpy as np
import pytest
from pytest import approx
from studies import mixture, numeric, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model
from factorwise.core.region.candidates import candidate_levels, candidate_set
from factorwise.core.region.region import build_region
from factorwise.core.region.support import dependent_columns


def candidates(*arguments, most=100_000, **keys):
    return candidate_set(build_region(study_of(*arguments, **keys)), most)


def as_set(points):
    return set(map(tuple, np.round(points, 9) + 0.0))


def test_the_grid_has_one_level_more_than_the_highest_power():
    factors = [*numeric("ABC"), *numeric("D", [1, 2, 9]), {"name": "E", "low": 1, "high": 3}]
    model = {"terms": ["A", "B^3", "C", "D", "log(E)"], "potential": ["C^2"]}
    levels = candidate_levels(study_of(factors, model))
    assert [len(each) for each in levels] == [2, 4, 3, 3, 21] and levels[1] == approx([-1, -1 / 3, 1 / 3, 1])


def test_a_large_grid_is_sampled_without_repeats():
    found = candidates(numeric(10), "quadratic", most=500)
    assert not found.is_complete and found.count == 3**10 and len(as_set(found.points)) == 500
    assert candidates(numeric(100), most=500).count == 2**100


def test_a_cut_square_has_corners_edge_centres_centroid_and_grid():
    found = candidates(
        [{"name": "A", "low": 0, "high": 10}, {"name": "B", "low": 0, "high": 10}],
        "quadratic",
        constraints=["A + B <= 16"],
    )
    corners = [(0, 0), (10, 0), (10, 6), (6, 10), (0, 10)]
    middles = [(5, 0), (10, 3), (8, 8), (3, 10), (0, 5)]
    assert as_set(found.points) == {*corners, *middles, (5.2, 5.2), (5, 5), (10, 5), (5, 10)}


def test_a_cubic_mixture_has_thirds_and_face_centroids_for_each_level():
    found = as_set(candidates([*mixture("ABCD"), qualitative("P", "a", "b")], "cubic").points)
    for blend in (
        (1, 0, 0, 0),
        (1 / 2, 1 / 2, 0, 0),
        (1 / 3, 2 / 3, 0, 0),
        (1 / 3, 1 / 3, 1 / 3, 0),
        (1 / 4,) * 4,
    ):
        assert as_set([(*each, level) for each in itertools.permutations(blend) for level in (0, 1)]) <= found


def test_each_level_in_a_constraint_gets_its_own_corners():
    found = candidates(
        [*numeric("A", [0, 1]), {"name": "B", "low": 0, "high": 10}], constraints=["4*A + B <= 7"]
    )
    assert {(0, 7), (1, 3), (0, 0), (1, 0)} <= as_set(found.points)


def test_candidates_follow_curved_and_logical_boundaries():
    radii = np.hypot(*candidates(numeric(2), "quadratic", constraints=["A^2 + B^2 <= 0.7"]).points.T)
    assert radii.max() <= 0.7**0.5 + 1e-12 and np.isclose(radii, 0.7**0.5).sum() > 30
    found = as_set(candidates(numeric(2), constraints=["not (A > 0.37 and B > -0.21)"]).points)
    assert {(0.37, 1), (1, -0.21), (0.37, -0.21)} <= found and (1, 1) not in found


@pytest.mark.parametrize("constraint", ["(A - 0.313)^2 + (B - 0.27)^2 <= 0.001", "A + B >= 1.5"])
def test_candidates_support_a_high_model_in_a_small_region(constraint):
    terms = [
        f"A^{i}*B^{j}".replace("A^0*", "").replace("*B^0", "")
        for i in range(5)
        for j in range(5 - i)
        if i + j
    ]
    study = study_of(numeric(2), {"terms": terms}, constraints=[constraint])
    assert np.linalg.matrix_rank(design_model(study).matrix(candidate_set(build_region(study)).points)) == 15


def test_units_do_not_change_the_candidates():
    coded = candidates(numeric(2), "quadratic", constraints=["A + 2*B <= 1"]).points
    factors = [{"name": "A", "low": 1e6, "high": 1e6 + 2}, {"name": "B", "low": 0, "high": 2e-6}]
    real = candidates(factors, "quadratic", constraints=["(A - 1000001) + 2*(B*1e6 - 1) <= 1"]).points
    assert (real - [1e6 + 1, 1e-6]) * [1, 1e6] == approx(coded, abs=1e-8)


def test_an_own_list_loses_only_what_breaks_a_constraint():
    rows = [dict(zip("ABC", blend, strict=True)) for blend in ([0.333] * 3, [1, 0, 0], [0, 1, 0], [0.5] * 3)]
    found = candidates(mixture("ABC"), constraints=["A <= 0.9"], design={"candidates": rows})
    assert found.points.tolist() == [[0.333] * 3, [0, 1, 0]] and str(found.notes[0]).startswith(
        "2 candidates"
    )
    with pytest.raises(InputError, match="No candidate"):
        candidates(mixture("ABC"), design={"candidates": rows[3:]})


def test_dependent_columns_are_the_later_ones():
    a, b, c = np.random.default_rng(1).normal(size=(3, 6))
    assert dependent_columns(np.column_stack([a, 1e9 * a, b, 0 * a, a - b, 1e-9 * c])).tolist() == [1, 3, 4]


def test_a_few_allowed_combinations_among_millions_are_all_found():
    names = [f"x{index}" for index in range(30)]
    found = candidates(numeric(names, [0, 1]), constraints=[" + ".join(names) + " <= 2"])
    assert found.is_complete and len(as_set(found.points)) == 1 + 30 + 30 * 29 / 2
