import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.stats.outliers_influence import variance_inflation_factor
from studies import grid, numeric, qualitative, study_of

from factorwise.core.evaluation.power import power_of, runs_for_wanted_power
from factorwise.core.evaluation.properties import evaluate_design
from factorwise.core.worksheet.runs import Runs


def f_power(noncentrality, error_df, df=1):
    return stats.ncf.sf(stats.f.isf(0.05, df, error_df), df, error_df, noncentrality)


def split_plot(plots=4, **design):
    """A is set once per whole plot; each plot holds the four combinations of B and C."""
    points = np.array([[(-1) ** plot, *within] for plot in range(plots) for within in grid(2)])
    study = study_of(numeric("A", hard_to_change=True) + numeric("BC"), "interaction", design=design)
    return study, Runs(points, whole_plot=np.repeat(np.arange(plots), 4))


@pytest.mark.parametrize("size", [0.25, 1, 2])
def test_power_is_that_of_the_noncentral_f(size):
    found = evaluate_design(study_of(numeric(3), design={"effect_size": size}), Runs(grid(3)))
    assert found.power["B"] == approx(f_power(8 * size**2, 4))


@pytest.mark.parametrize("size", [10, 30, 1e3, 1e50])
def test_huge_effects_are_always_found(size):
    found = evaluate_design(study_of(numeric(4), design={"effect_size": size}), Runs(grid(4)))
    assert found.lowest_power == approx(1)


def test_a_saturated_design_has_no_power_and_says_why():
    found = evaluate_design(study_of(numeric(2), "interaction"), Runs(grid(2)))
    assert np.isnan(found.lowest_power) and "No degrees of freedom" in str(found.notes[0])


@pytest.mark.parametrize("counts", list(itertools.permutations((2, 3, 6))))
def test_a_qualitative_factor_is_judged_by_its_least_precise_pair_of_levels(counts):
    """One-way analysis of variance: two means 2 sigma apart give 4 / (1/n₁ + 1/n₂) at least."""
    runs = Runs(np.repeat([0.0, 1, 2], counts)[:, None])
    found = evaluate_design(study_of([qualitative("P", "a", "b", "c")]), runs)
    assert found.power["P"] == approx(f_power(4 / (1 / 2 + 1 / 3), 8, df=2))


def test_an_interaction_of_qualitative_factors():
    """A quarter of a difference of differences of cell means of two runs has the variance 4/2/16."""
    study = study_of([qualitative("P", *"abc"), qualitative("Q", *"abcd")], "interaction")
    points = np.array(list(itertools.product(range(3), range(4))) * 2, float)
    found = evaluate_design(study, Runs(points))
    assert found.power["P*Q"] == approx(f_power(8, 12, df=6))
    assert [test.inflation for test in found.term_tests] == approx([1, 1, 1])


def test_variance_inflation_matches_statsmodels():
    points = np.random.default_rng(1).uniform(-1, 1, (9, 3))
    x = np.column_stack([np.ones(9), points])
    found = evaluate_design(study_of(numeric(3)), Runs(points))
    assert [test.inflation for test in found.term_tests] == approx(
        [variance_inflation_factor(x, at) for at in (1, 2, 3)]
    )


def test_the_run_count_for_the_wanted_power():
    found = evaluate_design(study_of(numeric(3)), Runs(grid(3)))
    needed = next(runs for runs in range(5, 99) if f_power(runs / 4, runs - 4) >= 0.8)
    assert runs_for_wanted_power(found.term_tests, 0.5, 8) == needed


@pytest.mark.parametrize("ratio", [0, 1, 2.5, 1e4])
def test_a_balanced_split_plot_is_tested_in_its_strata(ratio):
    """The classical analysis of variance: 4 - 2 degrees of freedom between plots, 12 - 5 within."""
    found = evaluate_design(*split_plot(variance_ratio=ratio))
    assert found.power["A"] == approx(f_power(16 / (1 + 4 * ratio), 2))
    assert found.power["A*B"] == approx(f_power(16, 7))
    assert [test.is_whole_plot for test in found.term_tests] == [True] + [False] * 5
    assert found.equivalent_estimation


def test_copies_of_a_split_plot_add_to_both_strata():
    small, large = (evaluate_design(*split_plot(plots)) for plots in (4, 8))
    assert power_of(small.term_tests, 0.5, 2) == approx(power_of(large.term_tests, 0.5))


def test_too_few_whole_plots_leave_only_the_hard_factor_untested():
    found = evaluate_design(*split_plot(plots=2))
    assert np.isnan(found.power["A"]) and "power of Intercept, A is undefined" in str(found.notes[0])
    assert found.power["B"] == approx(f_power(8, 1))


def test_unbalanced_degrees_of_freedom_are_satterthwaites():
    """Against the textbook formula, with dense matrices."""
    study, runs = split_plot(plots=5)
    runs = runs.take(np.delete(np.arange(20), [0, 5, 6]))
    a, b, c = runs.points.T
    x = np.column_stack([a**0, a, b, c, a * b, a * c, b * c])
    parts = [np.eye(17), 1.0 * (runs.whole_plot[:, None] == runs.whole_plot)]
    precision = np.linalg.inv(sum(parts))
    covariance = np.linalg.inv(x.T @ precision @ x)
    estimator = covariance @ x.T @ precision
    p = precision - precision @ x @ estimator
    fisher = [[np.trace(p @ g @ p @ h) / 2 for g in parts] for h in parts]
    gradient = np.array([np.diag(estimator @ g @ estimator.T) for g in parts])
    expected = 2 * np.diag(covariance) ** 2 / (gradient * np.linalg.solve(fisher, gradient)).sum(axis=0)
    found = evaluate_design(study, runs)
    assert [test.error_df for test in found.tests] == approx(expected)
    assert not found.equivalent_estimation


def test_cost_and_efficiency_against_the_fully_randomised_design():
    """Two coefficients have the information 16/5 and five have 16, against 16/2 for all seven."""
    found = evaluate_design(*split_plot(run_cost=2, change_cost=10))
    assert (found.hard_changes, found.cost, found.randomised_cost) == (4, 72, 192)
    assert found.randomised.efficiency == approx(100 * ((2 / 5) ** 2 * 2**5) ** (1 / 7))
    assert power_of(found.randomised.tests, 1) == approx(f_power(8, 9))
