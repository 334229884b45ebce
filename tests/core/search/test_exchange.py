"""What sets each named algorithm apart. Expected exchanges come from determinants recomputed one by one."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from searching import THREE, exhaustive_values, formulation_of, plan_of, random_candidates, value_of
from studies import numeric, study_of

from factorwise.core.search import exchange
from factorwise.core.search.coordinates import coordinates_exchanged
from factorwise.core.search.detmax import detmax
from factorwise.core.search.exchange import ListedDesign, Shortlists
from factorwise.core.search.listing import listing_of
from factorwise.core.search.moves import Trial
from factorwise.core.search.restarts import ITERATIONS, Restarts
from factorwise.core.search.starts import random_start, repaired

STUDY = study_of(numeric(2), "quadratic", design={"runs": 8, "candidates": random_candidates(1, 30)})
SIZES = Shortlists(3, 4)


def started(seed, study=STUDY):
    problem, rng = formulation_of(study).listed, np.random.default_rng(seed)
    start = repaired(problem, random_start(problem, rng), rng)
    listing = listing_of(problem, start)
    return ListedDesign(listing, listing.choices_of(start), rng)


def ratios(design):
    """Runs × candidates: the determinant after the exchange, over the determinant now."""
    f = design.listing.rows[:, 0]
    x = f[design.choices]
    after = x.T @ x - np.einsum("ip,iq->ipq", x, x)[:, None] + np.einsum("jp,jq->jpq", f, f)
    return np.linalg.det(after) / np.linalg.det(x.T @ x)


def variances(design):
    f = design.listing.rows[:, 0]
    return np.einsum("jp,pj->j", f, np.linalg.solve(f[design.choices].T @ f[design.choices], f.T))


def one_iteration(algorithm, design, sizes=SIZES):
    """The runs that changed, and the ratio of the determinants."""
    choices, log_det = design.choices.copy(), design.information.log_det
    list(algorithm(design, sizes))
    return np.flatnonzero(choices != design.choices), np.exp(design.information.log_det - log_det)


def converged(algorithm, design, *options):
    while any(list(algorithm(design, SIZES, *options))):
        pass
    return design


@pytest.mark.parametrize("seed", range(3))
def test_fedorov_makes_the_one_best_exchange(seed):
    design = started(seed)
    best = ratios(design).max()
    changed, ratio = one_iteration(exchange.fedorov, design)
    assert len(changed) == 1 and ratio == approx(best)


def test_modified_fedorov_gives_each_run_its_best_candidate_in_one_iteration():
    design = started(0)
    stages, exchanges = exchange.modified_fedorov(design, SIZES), 0
    for _ in range(8):
        table, before = ratios(design), design.choices.copy()
        if next(stages):
            (run,) = np.flatnonzero(before != design.choices)
            exchanges += 1
            assert design.choices[run] == table[run].argmax()
    assert exchanges > 3 and next(stages, None) is None


def test_k_exchange_changes_only_the_k_runs_of_least_variance():
    design = started(2)
    own = variances(design)[design.choices]
    changed, _ = one_iteration(exchange.k_exchange, design)
    assert len(changed) > 1 and own[changed].max() <= np.sort(own)[2] + 1e-9


def test_kl_exchange_makes_one_exchange_within_its_shortlists():
    is_short_of_fedorov = []
    for seed in range(12):
        design = started(seed)
        table, d = ratios(design), variances(design)
        if np.ptp(np.sort(d[design.choices])[2:4]) > 1e-9:
            best = table[np.ix_(np.argsort(d[design.choices])[:3], np.argsort(-d)[:4])].max()
            changed, ratio = one_iteration(exchange.kl_exchange, design)
            assert len(changed) == 1 and ratio == approx(best)
            is_short_of_fedorov.append(best < table.max() * 0.999)
    assert any(is_short_of_fedorov)


def test_modified_kl_exchange_goes_on_to_candidates_of_low_variance():
    went_on = 0
    for seed in range(8):
        design = converged(exchange.kl_exchange, started(seed))
        went_on += len(one_iteration(exchange.modified_kl_exchange, design)[0])
        design = converged(exchange.modified_kl_exchange, design)
        assert ratios(design)[np.argsort(variances(design)[design.choices])[:3]].max() <= 1 + 1e-6
    assert went_on


def test_modified_kl_exchange_takes_every_run_that_ties_with_the_kth():
    design = started(0, study_of(numeric(2), design={"runs": 4}))
    design = ListedDesign(design.listing, np.arange(4), design.rng)
    assert len(design.lowest(1)) == 1 and len(design.lowest(1, with_ties=True)) == 4


def test_excursions_leave_designs_that_single_steps_cannot():
    study = study_of(numeric(4, THREE), "quadratic", design={"runs": 18})
    stuck = [converged(detmax, started(seed, study), 1) for seed in range(5)]
    before = np.array([design.loss for design in stuck])
    after = np.array([converged(detmax, design).loss for design in stuck])
    assert (after <= before).all() and (after < before - 1e-3).any()
    assert {len(design.choices) for design in stuck} == {18}


def test_coordinate_exchange_ends_where_no_single_setting_helps():
    problem, rng = (
        formulation_of(study_of(numeric(3), "quadratic", design={"runs": 12})).by_axes,
        np.random.default_rng(0),
    )
    start = Trial(problem, repaired(problem, random_start(problem, rng), rng))
    design = coordinates_exchanged(start, rng, lambda _: False)
    for run, level in np.ndindex(12, 9):
        levels = design.levels.copy()
        levels[run, level // 3] = level
        assert problem.loss(levels) >= design.loss - 1e-9


def test_a_sequential_start_beats_a_random_one():
    problem, losses = formulation_of(STUDY).listed, {}
    for start in ("sequential", "random"):
        restarts = Restarts(problem, replace(STUDY.design, start=start), 2)
        losses[start] = [problem.loss(restarts.start(np.random.default_rng(seed))) for seed in range(7)]
    assert max(losses["sequential"]) < np.median(losses["random"])


def test_a_singular_start_is_repaired():
    problem = formulation_of(study_of(numeric(4), "quadratic", design={"runs": 15})).listed
    levels = repaired(problem, np.zeros((15, 1), np.intp), np.random.default_rng(0))
    assert np.linalg.matrix_rank(problem.rows(levels)[:, 0]) == 15


@pytest.mark.parametrize("algorithm", [*ITERATIONS, "coordinate-exchange"])
@pytest.mark.parametrize("duplicates", [True, False])
def test_each_algorithm_matches_exhaustive_search(algorithm, duplicates):
    design = {"runs": 6, "algorithm": algorithm, "duplicates": duplicates, "start": "random", "k": 4, "l": 6}
    study = study_of(numeric(2), design=design | {"candidates": random_candidates(4, 9)})
    assert value_of(study, plan_of(study)) == approx(exhaustive_values(study)[0])
