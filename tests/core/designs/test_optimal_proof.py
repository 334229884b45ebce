"""Branch and bound against brute force."""

import numpy as np
import pytest
from pytest import approx
from searching import (
    THREE,
    exhaustive_values,
    formulation_of,
    log10_det,
    plan_of,
    random_candidates,
    value_of,
)
from studies import numeric, study_of

from factorwise.core.search.branch_and_bound import NEAR, NEAR_BEST, branch_and_bound
from factorwise.core.search.listing import listing_of
from factorwise.core.search.starts import random_start, repaired

TWO_MODELS = [{"name": "y"}, {"name": "z", "terms": ["A", "A^2"], "sigma": 2}]


def small_study(seed):
    design = {"runs": 5 + seed % 3, "algorithm": "branch-and-bound", "duplicates": seed % 2 == 0}
    design["candidates"] = random_candidates(seed, 10)
    return study_of(numeric(2), design=design, responses=TWO_MODELS[: 1 + (seed > 3)])


@pytest.mark.parametrize("seed", range(6))
def test_the_best_and_the_near_best_are_those_of_exhaustive_search(seed):
    study = small_study(seed)
    plan, values = plan_of(study), exhaustive_values(study)[:NEAR_BEST]
    expected = 100 * values[0] / values[1:][values[1:] <= values[0] * np.exp(NEAR)]
    assert plan.proven_optimal and plan.details.proof.gap == 0 and value_of(study, plan) == approx(values[0])
    assert [each.efficiency for each in plan.details.proof.near_best] == approx(expected.tolist())


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_found_from_a_poor_start_and_early_floors_are_true(seed):
    study, rng = small_study(seed), np.random.default_rng(0)
    problem = formulation_of(study).listed
    start = repaired(problem, random_start(problem, rng), rng)
    listing = listing_of(problem, start)
    optimum = np.log(exhaustive_values(study)[0] / study.design.runs)
    whole = branch_and_bound(listing, listing.choices_of(start), lambda *_: True)
    early = branch_and_bound(listing, listing.choices_of(start), lambda nodes, *_: nodes < 5)
    assert whole.is_complete and whole.losses[0] == approx(optimum, abs=1e-6)
    assert not early.is_complete and early.floor <= optimum + 1e-6 < early.losses[0]


def test_an_unfinished_proof_gives_its_best_design_and_the_gap():
    """The best of 14 runs has det X'X = 1.3107e8 (Welch 1982)."""
    design = {"runs": 14, "algorithm": "branch-and-bound", "effort": 0.001}
    study = study_of(numeric(3, THREE), "quadratic", design=design)
    plan = plan_of(study)
    assert 10 ** log10_det(study, plan.runs) == approx(1.3107e8, rel=1e-4)
    assert not plan.proven_optimal and plan.repeatable and plan.notes
    assert 0 < plan.details.proof.gap <= 100 * (100 / plan.efficiency_bound - 1) + 1e-9
