"""Approximate designs and J's bias ratio."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from searching import THREE, criterion_values, exhaustive_values, plan_of, value_of
from studies import numeric, qualitative, study_of

from factorwise.core.messages import InputError

LEVELS = (-1, -0.6, -0.1, 0.3, 0.7, 1)
TWO_MODELS = [{"name": "y"}, {"name": "z", "terms": ["A", "A^3"], "sigma": 2, "intercept": False}]


def approximate_study(factors, model="quadratic", responses=({"name": "y"},), **design):
    return study_of(
        factors, model, responses=list(responses), design={"runs": 12, "algorithm": "approximate", **design}
    )


@pytest.mark.parametrize(
    ("criterion", "weights"), [("D", [1 / 3] * 3), ("A", [0.25, 0.5, 0.25]), ("I", [0.25, 0.5, 0.25])]
)
def test_the_textbook_weights_for_a_parabola(criterion, weights):
    """Atkinson, Donev and Tobias (2007), chapters 9 and 10."""
    plan = plan_of(
        approximate_study(numeric(1, np.linspace(-1, 1, 21).round(1).tolist()), criterion=criterion)
    )
    assert plan.runs.points[:, 0].tolist() == [-1, 0, 1] and plan.weights == approx(weights, abs=1e-4)
    assert plan.proven_optimal


def test_the_variance_function_peaks_at_the_number_of_parameters():
    """Kiefer and Wolfowitz (1960); the weights are Kono's (1962)."""
    function = plan_of(approximate_study(numeric(2, (-1, -0.5, 0, 0.5, 1)))).details.variance_function
    assert function.limit == approx(6, abs=1e-3) and function.variances[function.weights > 0] == approx(
        6, abs=1e-3
    )
    assert function.variances[function.weights == 0].max() < 5.9
    assert sorted(function.weights[function.weights > 0]) == approx(
        [0.0802] * 4 + [0.0962] + [0.1458] * 4, abs=1e-4
    )


@pytest.mark.parametrize("criterion", "DAIVJ")
@pytest.mark.parametrize("shared", [False, True])
def test_several_responses_match_a_brute_force_search_of_the_weights(criterion, shared):
    model = {"type": "quadratic", "shared_parameters": shared}
    study = approximate_study(numeric(1, LEVELS), model, TWO_MODELS, criterion=criterion, bias_ratio=0.5)
    drawn = np.random.default_rng(0).dirichlet(np.ones(6), 3000)
    start = np.sqrt(drawn[criterion_values(study, drawn).argmin()])
    best = (
        minimize(lambda root: criterion_values(study, root[None] ** 2 / (root @ root))[0], start, tol=1e-4)
        if criterion != "I"
        else None
    )
    expected = best.fun if best else criterion_values(study, drawn).min()
    assert expected * (0.9999 if best else 0.95) <= value_of(study, plan_of(study)) <= expected * 1.0001


def test_inclusions_and_balance_hold_for_weights():
    factors = [qualitative("P", "a", "b"), *numeric(1)]
    plan = plan_of(approximate_study(factors, "linear", balance="P", inclusions=[{"P": "a", "A": 0.5}]))
    assert plan.runs.points[0].tolist() == [0, 0.5] and plan.weights[0] == approx(1 / 12)
    assert np.bincount(plan.runs.points[:, 0].astype(int), plan.weights) == approx([0.5, 0.5])


def test_rounding_gives_whole_runs_or_says_how_many_are_needed():
    plan = plan_of(approximate_study(numeric(1), criterion="A", rounded=True))
    assert plan.weights is None and plan.runs.points[:, 0].tolist() == [-1] * 3 + [0] * 6 + [1] * 3
    with pytest.raises(InputError, match="at least 3 runs"):
        plan_of(approximate_study(numeric(1), runs=2, rounded=True))


def test_a_large_support_is_thinned_without_loss():
    study = approximate_study(numeric(8), "linear")
    plan = plan_of(study)
    assert len(plan.runs) <= 46 and value_of(study, plan) == approx(1)


def test_the_bisection_finds_welchs_ends_and_a_ratio_between():
    """Nagtegaal (1987), table 2.2.4.3: for nine runs V is 2.33 at best, and B** 0.667."""
    design = {"runs": 9, "algorithm": "approximate", "criterion": "J", "bias_ratio": "auto"}
    plan = plan_of(study_of(numeric(2, THREE), design=design))
    bias, weights = plan.details.bias, plan.weights
    x = np.column_stack([np.ones(len(weights)), plan.runs.points])
    inverse, moments = np.linalg.inv(x.T * weights @ x), np.diag([1, 2 / 3, 2 / 3])
    spread = np.trace(inverse @ (x.T * weights**2 @ x) @ inverse @ moments) - 6 / 9 + 1
    assert bias.variance_efficiency == approx(100 * (7 / 3) / np.trace(inverse @ moments), abs=0.05)
    assert bias.bias_efficiency == approx(100 * (2 / 3) / spread, abs=0.05)
    assert abs(bias.variance_efficiency - bias.bias_efficiency) <= 1 and 0 < bias.ratio < 5


def test_an_exact_design_is_the_best_at_the_ratio_found():
    design = {"runs": 6, "criterion": "J", "effort": "quick"}
    plan = plan_of(study_of(numeric(1, LEVELS), design=design))
    fixed = study_of(numeric(1, LEVELS), design=design | {"bias_ratio": plan.details.bias.ratio})
    assert value_of(fixed, plan) == approx(exhaustive_values(fixed)[0])
    assert 80 < plan.details.bias.variance_efficiency < 100
