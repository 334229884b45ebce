"""Every update formula against recomputation from the changed design."""

import numpy as np
import pytest
from pytest import approx
from searching import THREE, formulation_of
from studies import numeric, qualitative, study_of

from factorwise.core.search.criteria import CRITERIA
from factorwise.core.search.exchange import ListedDesign
from factorwise.core.search.information import Changes, factorised
from factorwise.core.search.listing import listing_of
from factorwise.core.search.moves import Trial
from factorwise.core.search.session import Session
from factorwise.core.search.starts import random_start, repaired
from factorwise.core.search.tabu import Walk

SLOPED = [{"name": "y", "derivatives": {"A": 2.0}}, {"name": "z", "terms": ["A", "B", "A*B"], "sigma": 3}]
SPLIT = [*numeric("A", THREE, hard_to_change=True), *numeric("BC", THREE)]


def problem_and_start(study, kind="by_axes"):
    formulation, rng = formulation_of(study), np.random.default_rng(1)
    problem = Session(formulation, bias_ratio=0.6).with_ratio(getattr(formulation, kind))
    return problem, repaired(problem, random_start(problem, rng), rng), rng


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("responses", [[{"name": "y"}], SLOPED], ids=["one row", "several rows"])
def test_the_loss_after_each_kind_of_move(criterion, responses):
    earlier = [{"A": 0, "B": 1, "C": 1}, {"A": 0, "B": 0.3, "C": 1}]
    design = {"runs": 20, "whole_plots": 6, "criterion": criterion, "inclusions": earlier}
    problem, start, rng = problem_and_start(study_of(SPLIT, "quadratic", design=design, responses=responses))
    design = Trial(problem, start)
    singles = design.single_moves(np.arange(6), *problem.space.slots(9, rng))
    for moves in (singles, design.swaps(rng), *design.plot_moves(rng)):
        losses = design.losses(moves)
        usable = np.flatnonzero(np.isfinite(losses))[:8]
        assert len(usable)
        for choice in usable:
            levels = start.copy()
            levels[moves.runs[choice]] = moves.levels[choice]
            assert losses[choice] == approx(problem.loss(levels), abs=1e-7)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_loss_after_adding_or_removing_a_run(criterion, sign):
    study = study_of(numeric(2, THREE), "quadratic", design={"runs": 30, "criterion": criterion})
    problem, start, _ = problem_and_start(study)
    before = problem.information(start)
    change = Changes(before, before.rows[:1, None], before.ids[:1, None], np.array([sign]))
    after = np.vstack([start, start[:1]]) if sign > 0 else start[1:]
    assert problem.objective.losses(change)[0] == approx(problem.loss(after))


@pytest.mark.parametrize("criterion", "DI")
@pytest.mark.parametrize(
    ("kind", "blocks"), [("listed", None), ("by_axes", None), ("listed", 2), ("by_axes", 2)]
)
def test_the_tabu_tables_follow_a_long_walk(criterion, kind, blocks):
    design = {"runs": 20, "criterion": criterion} | ({"blocks": blocks} if blocks else {})
    study = study_of([*numeric(2), qualitative("P", "a", "b", "c")], "quadratic", design=design)
    problem, start, rng = problem_and_start(study, kind)
    walk = Walk(problem, np.array([start, start[::-1]] if blocks is None else [start, start]), rng)
    for _ in range(150):
        walk.step(rng.random((2, 2)))
    assert walk.losses == approx([problem.loss(levels) for levels in walk.levels], abs=1e-8)
    scores = walk.scores().reshape(2, -1)
    for choice in np.argsort(-scores[0])[:20]:
        runs, moved = walk.neighbourhood.decode(np.array([choice, 0]))
        levels = walk.levels[0].copy()
        levels[runs[0]] = moved[0]
        before, after = walk.losses[0], problem.loss(levels)
        fall = np.exp(before) - np.exp(after)
        ratio = np.exp((before - after) * problem.columns)
        assert scores[0, choice] == approx(ratio if criterion == "D" else fall, abs=1e-5)


def test_a_walk_with_as_few_runs_as_possible_does_not_drift():
    problem, start, rng = problem_and_start(study_of(numeric(7), "interaction", design={"runs": 29}))
    walk = Walk(problem, start[None], rng)
    walk.run(799, lambda _: False)
    assert walk.losses[0] == approx(problem.loss(walk.levels[0]), abs=1e-8)
    assert walk.best_losses[0] == approx(problem.loss(walk.best_levels[0]), abs=1e-8)


def test_listed_variances_follow_exchanges():
    problem, start, rng = problem_and_start(
        study_of(numeric(9), "interaction", design={"runs": 60}), "listed"
    )
    listing = listing_of(problem, start)
    design = ListedDesign(listing, listing.choices_of(start), rng)
    for run in range(20):
        design.exchange_best(np.array([run]))
    x, f = listing.rows[design.choices, 0], listing.rows[:, 0]
    assert design.information.updates > 5
    assert design.variances == approx(np.einsum("jp,pj->j", f, np.linalg.solve(x.T @ x, f.T)))
    assert design.information.log_det == approx(np.linalg.slogdet(x.T @ x)[1])


def test_a_design_with_a_column_of_rounding_errors_is_singular():
    rows = np.array([[1, 1e-9], [1, -1e-9], [1, 0]])[:, None]
    assert factorised(np.zeros((2, 2)), rows, np.arange(3)).is_singular
