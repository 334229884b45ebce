"""Optimal designs against exhaustive search, closed forms and published designs."""

import itertools

import numpy as np
import pytest
from pytest import approx
from searching import THREE, exhaustive_values, log10_det, plan_of, random_candidates, value_of
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.designs.optimal_starts import rao_hamming, resolution_five, shortened_nordstrom_robinson
from factorwise.core.messages import InputError
from factorwise.core.model.observations import run_model
from factorwise.core.region.region import build_region
from factorwise.core.search.criteria import CRITERIA
from factorwise.core.search.moments import region_moments
from factorwise.core.worksheet.runs import Runs

TWO_MODELS = [{"name": "y"}, {"name": "z", "terms": ["A", "A^2"], "sigma": 2}]
OVEN = qualitative("P", "a", "b", "c")


def as_set(points):
    return sorted(map(tuple, points.round(9).tolist()))


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(("seed", "algorithm"), [(0, "auto"), (1, "auto"), (2, "auto"), (3, "detmax")])
def test_small_problems_match_exhaustive_search(criterion, seed, algorithm):
    design = {"runs": 5 + seed % 2, "criterion": criterion, "bias_ratio": 0.7, "algorithm": algorithm}
    design |= {"candidates": random_candidates(seed, 8), "duplicates": seed != 1, "start": "random"}
    study = study_of(numeric(2), "interaction", design=design, responses=TWO_MODELS[: 1 + (seed == 2)])
    assert value_of(study, plan_of(study)) == approx(exhaustive_values(study)[0])


def test_the_published_design_for_seven_factors_is_reached():
    """Triefenbach (2008), table 3.1."""
    study = study_of(numeric(7), "interaction", design={"runs": 35})
    assert log10_det(study, plan_of(study).runs) >= 43.74


@pytest.mark.parametrize(
    ("factors", "model", "runs"), [(numeric(23), "linear", 24), (numeric(14), "interaction", 128)]
)
def test_constructed_starts_give_orthogonal_designs(factors, model, runs):
    study = study_of(factors, model, design={"runs": runs})
    plan = plan_of(study)
    x = run_model(study).model.matrix(plan.runs.points)
    assert plan.proven_optimal and np.array_equal(x.T @ x, runs * np.eye(x.shape[1]))


@pytest.mark.parametrize(
    ("array", "shape", "strength"),
    [
        (shortened_nordstrom_robinson(), (128, 15), 4),
        (resolution_five(17, 256), (256, 17), 4),
        (rao_hamming(3, 13), (27, 13), 2),
    ],
)
def test_constructions_are_orthogonal_arrays(array, shape, strength):
    levels, cells = int(array.max()) + 1, array.astype(int)
    assert array.shape == shape
    for columns in itertools.combinations(range(shape[1]), strength):
        counts = np.bincount(cells[:, columns] @ levels ** np.arange(strength), minlength=levels**strength)
        assert counts.min() == counts.max()


def test_the_efficiency_bound_is_that_of_the_approximate_optimum():
    """Seven runs give det X'X = 960; the approximate optimum has det M = 0.011427 (Kono 1962)."""
    plan = plan_of(study_of(numeric(2), "quadratic", design={"runs": 7}))
    truth = 100 * (960 / 7**6 / 0.011427) ** (1 / 6)
    assert truth - 0.05 <= plan.efficiency_bound <= truth + 1e-3 and not plan.proven_optimal


@pytest.mark.parametrize("criterion", "DI")
def test_units_do_not_change_the_design(criterion):
    real = [{"name": "A", "low": 0.2, "high": 0.5}, {"name": "B", "low": 1e6, "high": 1e6 + 2}, *numeric("C")]
    design = {"runs": 13, "criterion": criterion, "effort": "quick"}
    coded, other = (
        plan_of(study_of(each, "quadratic", design=design)).runs.points for each in (numeric(3), real)
    )
    assert (other - [0.35, 1e6 + 1, 0]) / [0.15, 1, 1] == approx(coded, abs=1e-6)


def test_unscaled_settings_far_from_zero_are_searched_as_well():
    factors = [{"name": "A", "low": 1000, "high": 1002}]
    plan = plan_of(study_of(factors, {"type": "quadratic", "scaling": "none"}, design={"runs": 6}))
    assert plan.runs.points[:, 0].tolist() == [1000, 1000, 1001, 1001, 1002, 1002]


def test_refining_finds_the_design_of_box_and_draper():
    """Box and Draper (1971): six runs reach det X'X = 267.7; on the grid 256."""
    study = study_of(numeric(2), "quadratic", design={"runs": 6, "refine": True})
    plan = plan_of(study)
    assert 10 ** log10_det(study, plan.runs) == approx(267.7, abs=0.1) and plan.efficiency_bound is None


def test_refining_a_cubic_mixture_moves_the_edge_points():
    """The D-optimal cubic has (1 ± 1/√5)/2 on an edge (Mikaeili 1993); here at a precision of 0.01."""
    study = study_of(mixture("XY", precision=0.01), "cubic", design={"runs": 4, "refine": True})
    assert sorted(plan_of(study).runs.points[:, 0]) == approx([0, 0.28, 0.72, 1], abs=0.011)


def test_potential_squares_bring_in_the_centre():
    """DuMouchel and Jones (1994), example 1."""
    study = study_of(numeric(2), {"type": "interaction", "potential": ["A^2", "B^2"]}, design={"runs": 5})
    assert as_set(plan_of(study).runs.points) == as_set(np.vstack([grid(2), [0, 0]]))


def test_slopes_allow_fewer_runs_than_parameters():
    study = study_of(
        numeric(2), "quadratic", design={"runs": 3}, responses=[{"name": "y", "derivatives": ["A", "B"]}]
    )
    assert np.linalg.matrix_rank(run_model(study).rows(plan_of(study).runs.points).reshape(9, 6)) == 6


@pytest.mark.parametrize("algorithm", ["auto", "fedorov", "detmax", "branch-and-bound"])
def test_inclusions_come_first_and_are_completed(algorithm):
    half = grid(3)[grid(3).prod(axis=1) > 0]
    rows = [dict(zip("ABC", point, strict=True)) for point in half.tolist()]
    study = study_of(
        numeric(3), "interaction", design={"runs": 8, "inclusions": rows, "algorithm": algorithm}
    )
    points = plan_of(study).runs.points
    assert np.array_equal(points[:4], half) and as_set(points) == as_set(grid(3))


@pytest.mark.parametrize(
    "algorithm", ["auto", "k-exchange", "detmax", "coordinate-exchange", "branch-and-bound"]
)
def test_balance_holds_where_the_free_optimum_is_unbalanced(algorithm):
    rule, design = ["P == 'a' or A > 0.5"], {"runs": 12, "algorithm": algorithm, "effort": "quick"}
    factors = [OVEN, *numeric(1, (-1, 0.8, 1))]
    free, kept = (
        np.bincount(
            plan_of(study_of(factors, design=design | extra, constraints=rule)).runs.points[:, 0].astype(int)
        )
        for extra in ({}, {"balance": "P"})
    )
    assert np.ptp(free) > 0 and kept.tolist() == [4, 4, 4]


def test_a_hard_factor_is_balanced_over_unequal_plots():
    factors = [OVEN | {"hard_to_change": True}, *numeric(1)]
    runs = plan_of(
        study_of(factors, design={"runs": 12, "whole_plots": [4, 3, 2, 2, 1], "balance": "P"})
    ).runs
    assert np.bincount(runs.points[:, 0].astype(int)).tolist() == [4, 4, 4]
    assert len(np.unique(np.column_stack([runs.whole_plot, runs.points[:, 0]]), axis=0)) == 5


@pytest.mark.parametrize("algorithm", ["auto", "modified-fedorov"])
def test_fixed_blocks_are_orthogonal_where_they_can_be(algorithm):
    study = study_of(numeric(3), "interaction", design={"runs": 8, "blocks": 2, "algorithm": algorithm})
    runs = plan_of(study).runs
    x = np.column_stack([run_model(study).model.matrix(runs.points), 2 * runs.block - 1])
    assert np.array_equal(x.T @ x, 8 * np.eye(8))


@pytest.mark.parametrize("criterion", "DAI")
def test_a_constrained_split_plot_matches_exhaustive_search(criterion):
    factors = [*numeric("A", THREE, hard_to_change=True), *numeric("B", THREE)]
    design = {"runs": 6, "whole_plots": [3, 2, 1], "variance_ratio": 2, "criterion": criterion}
    study = study_of(factors, "interaction", design=design, constraints=["A + B <= 1"])
    model, region, plots = run_model(study), build_region(study), np.array([0, 0, 0, 1, 1, 2])
    precision = np.linalg.inv(np.eye(6) + 2 * (plots[:, None] == plots))
    weights = np.eye(4) if criterion == "A" else region_moments(model, region)

    def values(designs):
        x = model.model.matrix(designs.reshape(-1, 2)).reshape(-1, 6, 4)
        matrices = (x.mT @ precision @ x)[np.linalg.matrix_rank(x) == 4]
        return (
            -np.linalg.det(matrices)
            if criterion == "D"
            else np.einsum("dpq,pq->d", np.linalg.inv(matrices), weights)
        )

    settings = grid(9, THREE)
    every = np.stack([settings[:, plots], settings[:, 3:]], axis=2)
    runs = plan_of(study).runs
    assert np.array_equal(runs.whole_plot, plots) and region.contains(runs.points).all()
    assert values(runs.points)[0] == approx(values(every[(every.sum(axis=2) <= 1).all(axis=1)]).min())


def test_added_runs_get_new_groups():
    factors = [*numeric("A", hard_to_change=True), *numeric("B")]
    made = Runs(grid(2)[[0, 2]], None, np.array([0, 0]))
    runs = plan_of(study_of(factors, design={"runs": 6, "whole_plots": 2}), made=made).runs
    assert runs.whole_plot.tolist() == [0, 0, 1, 1, 2, 2] and np.array_equal(runs.points[:2], made.points)
    runs = plan_of(study_of(numeric(2), design={"runs": 6, "blocks": 1}), made=Runs(grid(2)[:3])).runs
    assert runs.block.tolist() == [0, 0, 0, 1, 1, 1]
    assert len(plan_of(study_of(factors, design={"runs": 2, "whole_plots": 2}), made=made).runs) == 2


def test_a_region_too_large_to_list_keeps_its_constraint():
    study = study_of(numeric(18), design={"runs": 20, "effort": "quick"}, constraints=["A + B + C <= 1"])
    runs = plan_of(study).runs
    assert runs.points[:, :3].sum(axis=1).max() <= 1 + 1e-9 and log10_det(study, runs) > 20


@pytest.mark.parametrize(
    ("factors", "design", "key", "words"),
    [
        (numeric(2), {"runs": 5, "duplicates": False}, "duplicates", "4 runs at most"),
        ([OVEN], {"runs": 7, "balance": "P"}, "runs", "Use 9 runs"),
        ([OVEN], {"runs": 3, "balance": "P", "inclusions": [{"P": "b"}] * 2}, "balance", "Level b"),
        (
            numeric(2),
            {"runs": 4, "algorithm": "fedorov", "criterion": "I"},
            "algorithm",
            "only the criteria D",
        ),
        (numeric(2), {"runs": 8, "algorithm": "approximate", "blocks": 2}, "algorithm", "blocks"),
        (numeric(12), {"runs": 14, "algorithm": "branch-and-bound"}, "algorithm", "too many"),
        (numeric(2), {"runs": 3, "inclusions": [{"A": 1, "B": 1}] * 2}, "runs", "Add runs"),
        (numeric(2), {"runs": 4, "candidates": [{"A": 1, "B": 1}, {"A": 0, "B": 0}]}, "terms", "A, B"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(factors, design, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        plan_of(study_of(factors, design=design))
    assert refusal.value.place[-1] == key
