import numpy as np
import pytest
from pytest import approx
from studies import mixture, numeric, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.region.region import build_region


def region_of(factors, *constraints, **keys):
    return build_region(study_of(factors, constraints=list(constraints), **keys))


def bounded(*bounds, **keys):
    return [
        mixture(name, low=low, high=high, **keys)[0]
        for name, (low, high) in zip("ABCDEF", bounds, strict=False)
    ]


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as caught:
        region_of(*arguments, **keys)
    return caught.value


@pytest.mark.parametrize(
    ("constraint", "inside", "outside"),
    [
        ("A + 2*B <= 0.3", [0.1, 0.1], [0.1, 0.100001]),
        ("A + B < 1", [0.5, 0.499], [0.5, 0.5]),
        ("A^2 + B^2 <= 1", [0.6, 0.8], [0.6, 0.801]),
        ("not (A >= 1 and B >= 1)", [1, 0.99], [1, 1]),
        ("A == 0 or B == 0", [0, 0.7], [0.1, 0.7]),
        ("-0.5 <= A - B <= 0.5", [0.5, 0], [0, 0.6]),
        ("not (sqrt(A) > 0.5)", [0.25, 0], [-0.25, 0]),
        ("A <= 5", [1, 0], [1.01, 0]),
    ],
)
def test_contains_follows_the_constraint_and_the_ranges(constraint, inside, outside):
    assert region_of(numeric(2), constraint).contains(np.array([inside, outside], float)).tolist() == [
        True,
        False,
    ]


def test_a_steep_constraint_is_kept_as_exactly_as_a_flat_one():
    region = region_of([{"name": name, "low": 0, "high": 2_000} for name in "AB"], "exp(A) + exp(B) <= 100")
    assert region.contains(np.log([[50, 50], [50, 50.001], [1e100, 1]])).tolist() == [True, False, False]


def test_linear_rows_are_in_real_units_with_constants_multiplied_in():
    factors = [*numeric("A"), {"name": "K", "type": "constant", "value": 3}, *mixture("MN"), *numeric("B")]
    region = region_of(factors, "K*A - 1 >= (B + M)/2")
    assert region.linear.a.tolist() == [[-3, 0, 0.5, 0, 0.5]] and region.linear.b.tolist() == [-1]
    assert region.linear.a_equal.tolist() == [[0, 0, 1, 1, 0]] and region.linear.b_equal.tolist() == [1]
    assert not region.is_box and not region.has_other_constraints


@pytest.mark.parametrize("pair", [("A + B >= 1", "A - B >= 1.5"), ("A^2 + B^2 <= 0.5", "A*B >= 0.3")])
def test_only_the_constraints_in_conflict_are_named(pair):
    error = refusal(numeric(4), "D <= 0", pair[0], "A + C <= 1", pair[1])
    assert all(text in str(error) for text in pair) and "C" not in str(error) and "D <=" not in str(error)
    assert error.place == ("constraints", 3)


def test_a_region_that_only_discrete_levels_empty_is_refused():
    assert "A + B == 4" in str(refusal(numeric(2, [0, 1, 5]), "A + B == 4"))


def test_mixture_bounds_that_miss_the_total_are_refused_with_their_sum():
    assert "1.5" in str(refusal(mixture("ABC", low=0.5)))
    assert "0.9" in str(refusal(mixture("ABC", high=0.3)))
    assert refusal(mixture("ABC", precision=3), mixture_total=100).place[-1] == "precision"


@pytest.mark.parametrize(
    "constraint",
    [
        "(A - 0.313)^2 + (B - 0.27)^2 + (C + 0.6)^2 <= 1e-7",
        "A*B == 0.3",
        "A + B + C >= 2.9999",
        "A + B <= 0 and A + B >= 0",
    ],
)
def test_tiny_and_flat_regions_are_found_and_sampled(constraint):
    region = region_of(numeric(3), constraint)
    points = region.sample(50, np.random.default_rng(1))
    assert region.contains(points).all() and len(np.unique(points[:, 0])) > 10


def test_bounds_that_cannot_be_reached_are_pointed_out():
    # Closed form: A is at most 1 - 0.2 - 0.3, and at least 1 - 0.4 - 0.45.
    notes = [str(note) for note in region_of(bounded((0.1, 0.9), (0.2, 0.4), (0.3, 0.45))).notes]
    assert len(notes) == 2 and "0.15 or more" in notes[0] and "0.5 or less" in notes[1]
    assert "-0.5 or more" in str(region_of(numeric(2), "A + B >= 0.5").notes[0])


def test_samples_of_a_simplex_have_dirichlet_moments():
    points = region_of(mixture("ABCD")).sample(20_000, np.random.default_rng(1))
    assert points.mean(axis=0) == approx(1 / 4, abs=0.005) and points.var(axis=0) == approx(3 / 80, rel=0.05)


def test_walks_are_uniform_where_rejection_fails():
    # The corner is a simplex, 1/46080 of the cube: each coordinate's depth is Beta(1, 6).
    region = region_of(numeric(6), "A + B + C + D + E + F >= 5")
    depth = 1 - region.sample(6_000, np.random.default_rng(1))
    assert depth.mean(axis=0) == approx(1 / 7, rel=0.08) and depth.var(axis=0) == approx(6 / 392, rel=0.15)


def test_levels_are_sampled_by_the_room_they_leave():
    points = region_of([qualitative("P", "a", "b"), *numeric("A")], "P == 'b' or A <= 0").sample(
        9_000, np.random.default_rng(1)
    )
    assert points[:, 0].mean() == approx(2 / 3, abs=0.02)


def test_constants_hold_their_value_and_uncontrolled_factors_are_unknown():
    region = region_of(
        [*numeric("A"), {"name": "K", "type": "constant", "value": 3}, {"name": "U", "type": "uncontrolled"}]
    )
    for points in (region.sample(3, np.random.default_rng(1)), region.centre_points(3)):
        assert (points[:, 1] == 3).all() and np.isnan(points[:, 2]).all() and region.contains(points).all()


def test_the_centre_is_the_centroid():
    assert region_of(numeric(2), "A + B <= 0").centre_points(1)[0] == approx([-1 / 3, -1 / 3])
    assert region_of(numeric(2), "(A - 0.5)^2 + B^2 <= 0.25").centre_points(1).tolist() == [[0.5, 0]]
    ring = region_of(numeric(2), "A^2 + B^2 >= 0.5")
    assert ring.contains(ring.centre_points(1)).all()


def test_centre_points_go_round_all_allowed_levels():
    factors = [qualitative("P", "a", "b"), qualitative("Q", "a", "b"), *numeric("A", [1, 2, 4, 8])]
    points = region_of(factors).centre_points(4)
    assert points[:2, :2].sum(axis=0).tolist() == [1, 1] and len(np.unique(points, axis=0)) == 4
    assert (points[:, 2] == 4).all()
    allowed = region_of(factors, "not (P == 'a' and Q == 'a')").centre_points(6)
    assert (
        sorted(np.unique(allowed, axis=0, return_counts=True)[1]) == [2, 2, 2]
        and allowed[:, :2].any(axis=1).all()
    )


def test_a_mixture_is_rounded_by_largest_remainders():
    region = region_of(mixture("ABC", precision=1), mixture_total=100)
    assert region.rounded(np.array([[33.4, 33.35, 33.25], [10.6, 20.65, 68.75]])).tolist() == [
        [34, 33, 33],
        [10, 21, 69],
    ]


@pytest.mark.parametrize("steps", [(1, 1, 1), (5, 2, 0.5), (5, 2, 2), (10, 0.01, 1), (5, None, 5)])
def test_rounding_keeps_total_bounds_and_constraints(steps):
    factors = bounded((10, 55), (13, 61), (7, 47))
    factors = [
        factor | ({"precision": step} if step else {}) for factor, step in zip(factors, steps, strict=True)
    ]
    region = region_of(factors, "A + 2*B <= 133", "A*C <= 1500", mixture_total=100)
    points = region.sample(200, np.random.default_rng(1))
    rounded = region.rounded(points)
    a, b, c = rounded.T
    assert rounded.sum(axis=1) == approx(100) and (a + 2 * b <= 133 + 1e-9).all() and (a * c <= 1500).all()
    assert (rounded >= [10, 13, 7]).all() and (rounded <= [55, 61, 47]).all()
    assert np.abs(rounded - points).max() <= 2.5 * max(filter(None, steps))
    for column, step in zip(rounded.T, steps, strict=True):
        assert step is None or column / step == approx(np.rint(column / step))


def test_rounded_settings_are_short_decimals_within_the_range():
    region = region_of([{"name": "A", "low": 0.04, "high": 0.76, "precision": 0.1}])
    assert region.rounded(np.array([[0.04], [0.31], [0.76]])).ravel().tolist() == [0.1, 0.3, 0.7]
