import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.evaluation.assessment import assess
from factorwise.core.evaluation.properties import evaluate_design
from factorwise.core.evaluation.scope import Scope
from factorwise.core.evaluation.suggestion import suggested_design
from factorwise.core.messages import InputError
from factorwise.core.worksheet.runs import Runs

THREE = (-1, 0, 1)


def quadratic(points):
    a, b = points.T
    return np.column_stack([a**0, a, b, a * b, a**2, b**2])


def test_factorial_with_centre_points():
    """X'X = diag(11, 8, 8, 8), so every figure has a closed form."""
    found = evaluate_design(study_of(numeric(3)), Runs(np.vstack([grid(3), np.zeros((3, 3))])))
    assert found.log10_det == approx(np.log10(11 * 8**3))
    assert found.condition_number == approx((11 / 8) ** 0.5)
    assert found.g_efficiency == approx(400 / (1 + 3 * 11 / 8))
    assert found.region_variance == approx(1 + 11 / 8)
    assert (found.residual_df, found.has_few_residual_df, found.notes) == (7, False, ())


@settings(max_examples=15)
@given(st.lists(st.integers(0, 8), max_size=6), st.sampled_from([0.0, 0.4, 3.0]), st.integers(2, 4))
def test_figures_match_their_definitions_under_whole_plots(repeated, ratio, plots):
    candidates = grid(2, THREE)
    points = candidates[[*range(9), *repeated]]
    count, groups = len(points), np.arange(len(points)) % plots
    study = study_of(numeric(2), "quadratic", design={"variance_ratio": ratio})
    found = evaluate_design(study, Runs(points, whole_plot=groups))
    x, f = quadratic(points), quadratic(candidates)
    v = np.eye(count) + ratio * (groups[:, None] == groups)
    inverse = np.linalg.inv(x.T @ np.linalg.solve(v, x) / count)
    d = np.einsum("ij,jk,ik->i", f, inverse, f)
    eigenvalues = np.linalg.eigvalsh(inverse)
    assert [found.det_root, found.trace, found.max_eigenvalue] == approx(
        [eigenvalues.prod() ** (1 / 6), eigenvalues.sum(), eigenvalues[-1]]
    )
    assert [found.mean_variance, found.max_variance] == approx([d.mean(), d.max()])
    assert found.condition_number == approx((eigenvalues[-1] / eigenvalues[0]) ** 0.5)


@pytest.mark.parametrize("extra", [[], [[1, 1], [0, 0]], [[0.5, 0.3]]])
def test_bias_is_the_mean_over_all_signs_of_the_model_error(extra):
    """Brute force over Welch's 2^r extremes. A run off the candidates has an error of its own."""
    candidates = grid(2, THREE)
    points = np.array([*grid(2), *extra], float)
    places = np.unique(np.vstack([candidates, points]), axis=0)

    def at(rows):
        return (rows[:, None] == places).all(axis=2).argmax(axis=1)

    errors = np.array(list(itertools.product((-1, 1), repeat=len(places)))).T
    predicted = quadratic(candidates)[:, :3] @ np.linalg.pinv(quadratic(points)[:, :3]) @ errors[at(points)]
    found = evaluate_design(study_of(numeric(2, THREE)), Runs(points))
    assert found.bias == approx(((predicted - errors[at(candidates)]) ** 2).mean())


def test_optimal_weights_meet_the_equivalence_theorem():
    """The D-optimal weights for the quadratic on the square (Kiefer 1961): 0.1458, 0.0802 and 0.0962."""
    points = grid(2, THREE)
    weights = np.choose(np.abs(points).sum(axis=1).astype(int), [0.09619, 0.08016, 0.14579])
    found = evaluate_design(study_of(numeric(2), "quadratic"), Runs(points), weights)
    assert found.g_efficiency == approx(100, abs=0.05)
    assert found.power == {} and "run count" in str(found.notes[0])


def test_responses_and_slopes_add_rows_divided_by_their_sigma():
    responses = [
        {"name": "y", "sigma": 2, "derivatives": {"A": 0.5}},
        {"name": "z", "sigma": 3, "terms": ["A"]},
    ]
    study = study_of(numeric(1), "quadratic", responses=responses)
    found = evaluate_design(study, Runs(grid(1, THREE)))
    rows = [
        row
        for a in THREE
        for row in ([1 / 2, a / 2, a * a / 2, 0, 0], [0, 2, 4 * a, 0, 0], [0, 0, 0, 1 / 3, a / 3])
    ]
    information = np.array(rows).T @ rows
    assert found.log10_det == approx(np.log10(np.linalg.det(information)))
    tests = {test.label: test for test in found.tests}
    assert tests["y: A"].variance == approx(np.linalg.inv(information)[1, 1] / 4)
    assert tests["z: A"].variance == approx(1 / 2)
    assert (tests["y: A"].error_df, tests["z: A"].error_df) == (3, 1)


def test_fixed_blocks_count_as_a_factor_and_random_blocks_do_not():
    points = grid(4)
    runs = Runs(points, block=(points.prod(axis=1) > 0).astype(int))
    fixed = evaluate_design(study_of(numeric(4), "interaction"), runs)
    assert [fixed.parameters, fixed.d_efficiency, fixed.g_efficiency] == approx([12, 100, 100])
    assert fixed.blocks_orthogonal
    random = evaluate_design(study_of(numeric(4), "interaction", analysis={"blocks": "random"}), runs)
    assert [random.parameters, random.log10_det] == approx([11, np.log10(16**11 / 9)])
    uneven = Runs(points, block=(np.arange(16) > 2).astype(int))
    assert evaluate_design(study_of(numeric(4)), uneven).blocks_orthogonal is False


def test_a_singular_design_names_the_terms_it_cannot_estimate():
    half = grid(3)[grid(3).prod(axis=1) > 0]
    study = study_of(numeric(3), {"terms": ["A", "B", "C", "A*B"]})
    found = evaluate_design(study, Runs(np.vstack([half, half])))
    assert found.is_singular and np.isnan([found.d_efficiency, found.g_efficiency, found.power["C"]]).all()
    assert "4 of the model's 5" in str(found.notes[0]) and "C, A*B" in str(found.notes[0])
    assert found.tests[1].variance == approx(1 / 8)
    blocked = evaluate_design(study, Runs(grid(3), block=(grid(3)[:, 0] > 0).astype(int)))
    assert "tell A from the blocks" in str(blocked.notes[0])


def test_aliases_of_a_half_fraction_follow_its_generator():
    alias = evaluate_design(study_of(numeric(3)), Runs(grid(3)[grid(3).prod(axis=1) < 0])).alias
    assert alias.columns == ("A*B", "A*C", "B*C")
    assert alias.values == approx(np.array([[0, 0, 0], [0, 0, -1], [0, -1, 0], [-1, 0, 0]]))


def test_rank_does_not_depend_on_units():
    factors = [{"name": "A", "low": 0, "high": 1e-9}, {"name": "B", "low": 0, "high": 1e9}]
    study = study_of(factors, {"type": "interaction", "scaling": "none"})
    assert evaluate_design(study, Runs(grid(2, (0, 1)) * [1e-9, 1e9])).log10_det == approx(0, abs=1e-9)


def test_the_worst_of_too_many_candidates_is_found_by_climbing():
    """One factor at a time from all low: at all high the prediction is Σy - 24·y₀, of variance 25 + 24²."""
    points = np.vstack([-np.ones(25), 2 * np.eye(25) - 1])
    found = evaluate_design(study_of(numeric(25)), Runs(points))
    assert found.max_variance == approx(26 * (25 + 24**2))
    assert "sample" in str(found.g_points)


def test_runs_with_a_missing_setting_are_left_out():
    study = study_of(numeric(2))
    found = evaluate_design(study, Runs(np.vstack([grid(2), [np.nan, 1]])))
    assert found.runs == 4 and "1 run is left out" in str(found.notes[0])
    with pytest.raises(InputError, match="No run"):
        evaluate_design(study, Runs(np.empty((0, 2))))


def test_factors_that_are_only_measured_make_no_design():
    with pytest.raises(InputError, match="No factor can be set"):
        evaluate_design(study_of([{"name": "U", "type": "uncontrolled"}]), Runs(grid(1)))


@pytest.mark.parametrize(("term", "cause"), [("log(A-2)", "no value anywhere"), ("exp(A)", "too large")])
def test_terms_that_cannot_be_computed_are_refused(term, cause):
    with pytest.raises(InputError, match=cause):
        evaluate_design(study_of(numeric(1), {"terms": [term]}), Runs(np.array([[3.0], [700]])))


def test_fraction_of_design_space_on_a_line():
    """With runs at ±1 the variance is (1 + x²)/2, and |x| is uniform."""
    found = assess(Scope(study_of(numeric(1))), Runs(grid(1)))
    assert found.space_variances == approx((1 + np.linspace(0, 1, 101) ** 2) / 2, abs=0.02)


def test_correlations_are_pearsons():
    points = np.random.default_rng(3).uniform(-1, 1, (9, 2))
    found = assess(Scope(study_of(numeric(2))), Runs(points))
    assert found.correlations.rows == ("A", "B", "A*B")
    assert found.correlations.values == approx(np.corrcoef(quadratic(points)[:, 1:4].T))


def test_a_simplex_lattice_is_g_optimal_for_its_model():
    """Kiefer (1961): the {3, 2} lattice is D-optimal for the quadratic Scheffé model."""
    points = np.vstack([np.eye(3), (1 - np.eye(3)) / 2])
    assert evaluate_design(study_of(mixture("ABC"), "quadratic"), Runs(points)).g_efficiency == approx(100)


def test_the_suggestion_is_efficient_adequate_and_not_much_dearer():
    study = study_of([*numeric(2), qualitative("P", "a", "b")])
    cube = grid(3) * [1, 1, 0.5] + [0, 0, 0.5]
    sizes = (8, 15, 16, 17, 32)
    designs = [evaluate_design(study, Runs(np.resize(cube, (size, 3)))) for size in sizes]
    assert sizes[suggested_design(designs)] == 16
    faint = [replace(each, settings=replace(each.settings, effect_size=0.6)) for each in designs]
    assert sizes[suggested_design(faint)] == 32
    assert suggested_design(designs[:1]) is None
