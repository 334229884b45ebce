import itertools
import math

import numpy as np
import pytest
from pytest import approx
from studies import mixture, numeric, qualitative, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model


def points_of(family, factors, model="linear", constraints=(), **keys):
    study = study_of(factors, model, constraints=list(constraints), design={"type": family, **keys})
    return build_design(study).runs.points


def as_set(points):
    return set(map(tuple, np.round(points, 9) + 0.0))


def test_a_full_factorial_crosses_all_levels_in_standard_order():
    points = points_of(
        "full-factorial", [*numeric("A"), qualitative("P", *"abc"), *numeric("B", [1, 2, 5, 9])], "quadratic"
    )
    assert points.tolist() == [[a, p, b] for b in (1, 2, 5, 9) for p in range(3) for a in (-1, 0, 1)]


def test_plackett_burman_designs_are_orthogonal_at_every_size():
    for runs in range(4, 52, 4):
        matrix = np.column_stack([np.ones(runs), points_of("plackett-burman", numeric(runs - 1))])
        assert (matrix.T @ matrix == runs * np.eye(runs)).all()


@pytest.mark.parametrize(("factors", "runs", "worst"), [(8, 16, 0), (4, 8, 0), (11, 12, 1 / 3), (20, 40, 0)])
def test_plackett_burman_columns_are_the_least_aliased(factors, runs, worst):
    """Up to runs/2 columns of a doubled matrix have resolution IV; in 12 runs all aliasing is 1/3."""
    x = points_of("plackett-burman", numeric(factors), runs=runs)
    assert np.abs(np.einsum("ni,nj,nk->ijk", x, x, x)).max() / runs == approx(worst)


def test_a_rotatable_composite_has_the_moments_of_box_and_hunter():
    x = points_of(
        "central-composite", numeric(5), "quadratic", alpha="rotatable", resolution=5, center_points=2
    )
    assert len(x) == 28 and (x[:, 0] ** 4).sum() == approx(3 * (x[:, 0] ** 2 * x[:, 1] ** 2).sum())


@pytest.mark.parametrize("others", [[], [qualitative("P", *"abc")]])
def test_an_orthogonal_composite_has_uncorrelated_squares(others):
    x = points_of(
        "central-composite",
        numeric(3) + others,
        "quadratic",
        alpha="orthogonal",
        center_points=3,
        replicates=2,
    )
    assert np.corrcoef(x[:, 0] ** 2, x[:, 1] ** 2)[0, 1] == approx(0, abs=1e-12)


@pytest.mark.parametrize(("factors", "runs"), [(3, 12), (4, 24), (5, 40), (6, 48), (7, 56)])
def test_box_behnken_runs_lie_on_a_sphere(factors, runs):
    x = points_of("box-behnken", numeric(factors), "quadratic", center_points=1)[:-1]
    assert len(as_set(x)) == runs and np.ptp((x**2).sum(axis=1)) == 0 and np.ptp((x**2).sum(axis=0)) == 0


def test_definitive_screening_keeps_main_effects_clear_at_every_size():
    for factors in range(4, 31):
        x = points_of("definitive-screening", numeric(factors))
        order = 24 if factors in (21, 22) else factors + factors % 2
        assert len(x) == 2 * order + 1 and (x.T @ x == (2 * order - 2) * np.eye(factors)).all()
        assert not np.einsum("ni,nj,nk->ijk", x, x, x).any()
    assert len(points_of("definitive-screening", numeric(6), extra_runs=4)) == 17


def test_two_level_factors_get_the_best_signs_in_a_definitive_screening_design():
    x = points_of(
        "definitive-screening", [*numeric(4), qualitative("P", "a", "b"), qualitative("Q", "a", "b")]
    )
    x[:, 4:] = 2 * x[:, 4:] - 1
    half, found = x[::2], np.linalg.det(x.T @ x)
    assert len(x) == 14 and (x[1::2] == -half).all()
    for signs in itertools.product((-1, 1), repeat=4):
        half[[4, 5, 6, 6], [4, 5, 4, 5]] = signs
        assert np.linalg.det(2 * half.T @ half) <= found * (1 + 1e-9)


def test_simplex_designs_have_their_counts_within_lower_bounds():
    assert len(as_set(points_of("simplex-lattice", mixture("ABCD"), degree=3))) == math.comb(6, 3)
    assert len(points_of("simplex-lattice", mixture("ABC") + numeric("Z"), "interaction")) == 12
    x = points_of("simplex-centroid", mixture("ABC", low=0.1))
    assert len(x) == 7 and {(0.8, 0.1, 0.1), (0.45, 0.45, 0.1)} <= as_set(x)
    with pytest.raises(InputError, match="upper bound of A"):
        points_of("simplex-centroid", mixture("ABC", high=0.8))


def test_extreme_vertices_of_the_flare_of_mclean_and_anderson():
    bounds = {"A": (0.4, 0.6), "B": (0.1, 0.5), "C": (0.1, 0.5), "D": (0.03, 0.08)}
    factors = [mixture(name, low=low, high=high)[0] for name, (low, high) in bounds.items()]
    corners = [
        (a, *pair, d)
        for a in (0.4, 0.6)
        for d in (0.03, 0.08)
        for pair in itertools.permutations((0.1, 0.9 - a - d))
    ]
    assert as_set(points_of("extreme-vertices", factors)) == as_set(corners)
    curved = points_of("extreme-vertices", factors, "quadratic")
    assert len(curved) == 8 + 12 + 1 and curved[-1] == approx([0.5, 0.2225, 0.2225, 0.055])


def test_a_latin_hypercube_fills_every_stratum_and_beats_random_ones():
    x = points_of("latin-hypercube", [*numeric(3), qualitative("P", *"abcd")], runs=20)
    assert (np.sort(np.floor((x[:, :3] + 1) * 10), axis=0) == np.arange(20)[:, None]).all()
    assert np.bincount(x[:, 3].astype(int)).tolist() == [5] * 4

    def nearest(points):
        return min(math.dist(*pair) for pair in itertools.combinations(points, 2))

    x, rng = points_of("latin-hypercube", numeric(3), runs=20), np.random.default_rng(1)
    assert nearest(x) > max(nearest(rng.permuted(x, axis=0)) for _ in range(100))


def test_a_pattern_is_built_only_if_it_keeps_the_constraints():
    with pytest.raises(InputError, match=r"'A \+ B <= 1'"):
        points_of("full-factorial", numeric(3), constraints=["C <= 1", "A + B <= 1"])
    with pytest.raises(InputError, match="constraint"):
        points_of("central-composite", numeric(2), constraints=["A <= 1"], alpha="rotatable")
    assert len(points_of("box-behnken", numeric(3), constraints=["A + B + C <= 2"])) == 12


def test_a_pattern_that_cannot_estimate_the_model_names_the_terms():
    with pytest.raises(InputError, match=r"B\*C, B\*D, C\*D"):
        points_of("fractional-factorial", numeric(4), "interaction", runs=8, center_points=1)
    with pytest.raises(InputError, match="Add centre points"):
        points_of("box-behnken", numeric(3), "quadratic")


def test_rounding_a_pattern_is_noted():
    factors = [{"name": name, "low": 10, "high": 20, "precision": 1} for name in "AB"]
    study = study_of(
        factors, "quadratic", design={"type": "central-composite", "alpha": "rotatable", "center_points": 1}
    )
    design = build_design(study)
    assert set(design.runs.points[:, 0]) == {8, 10, 15, 20, 22} and "precision of A, B" in str(
        design.notes[-1]
    )
    assert np.linalg.matrix_rank(design_model(study).matrix(design.runs.points)) == 6
