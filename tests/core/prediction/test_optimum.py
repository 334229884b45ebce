"""Expected values are the closed forms of the surfaces that made the results."""

import numpy as np
import pytest
from pytest import approx
from studies import grid, mixture, numeric, project_of, qualitative, study_of
from surfaces import HEAT_AND_TIME, fitted, hill

from factorwise.core.messages import InputError
from factorwise.core.prediction.optimum import optimise

MOST = [{"name": "y", "goal": "maximize"}]


def optimum_of(project):
    return optimise(fitted(project))


def texts(messages):
    return " ".join(map(str, messages))


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({}, (165, 16)),
        ({"constraints": ["Heat <= 140"]}, (140, 16)),
        ({"constraints": ["Heat < 140"]}, (140, 16)),
        ({"constraints": ["Heat <= 130 or Heat >= 180"]}, (180, 16)),
        ({"constraints": ["Heat == 5*Time + 50"]}, (150 + 50 * 0.4 / 13, 20 + 10 * 0.4 / 13)),
        ({"optimization": {"locked": {"Time": 25}}}, (165, 25)),
        ({"optimization": {"locked": {"Time": 25, "Heat": 101}}}, (101, 25)),
        ({"factors": [factor | {"precision": 7} for factor in HEAT_AND_TIME]}, (168, 14)),
    ],
)
def test_the_top_of_a_hill(tables, expected):
    assert optimum_of(hill(**tables)).best.point == approx(expected, rel=1e-6)


def test_a_lock_need_not_keep_the_precision():
    factors = [factor | {"precision": 5} for factor in HEAT_AND_TIME]
    found = optimum_of(hill(factors=factors, optimization={"locked": {"Heat": 142.5}}))
    assert found.best.point.tolist() == [142.5, 15]


def test_a_missing_limit_is_the_extreme_of_the_whole_region_whatever_is_locked():
    found = optimum_of(hill(optimization={"locked": {"Time": 30}}))
    least = 90 - 8 * 1.3**2 - 5 * 1.4**2
    assert found.best.desirability == approx((90 - 5 * 1.4**2 - least) / (90 - least))


@pytest.mark.parametrize(("unit", "offset"), [(1e-9, 0), (1e9, 0), (1e-3, 1e3)])
def test_units_do_not_matter(unit, offset):
    runs = grid(2, (-1, 0, 1))
    factors = [{"name": name, "low": offset - unit, "high": offset + unit} for name in "AB"]
    y = offset + unit * (1 - (runs[:, 0] - 0.3) ** 2 - (runs[:, 1] + 0.6) ** 2)
    found = optimum_of(project_of(study_of(factors, "quadratic", responses=MOST), offset + unit * runs, y=y))
    assert (found.best.point - offset) / unit == approx([0.3, -0.6], abs=1e-4)


def test_a_lock_that_breaks_a_constraint_is_refused_by_name():
    with pytest.raises(InputError, match="Heat = 190"):
        optimum_of(hill(constraints=["Heat <= 140"], optimization={"locked": {"Heat": 190}}))


def test_a_stale_lock_is_noted_and_ignored():
    found = optimum_of(hill(optimization={"locked": {"Gone": 1}}))
    assert found.best.point == approx((165, 16))
    assert "Gone" in texts(found.notes)


def test_a_locked_component_leaves_the_rest_of_the_total_to_the_others():
    runs = np.array([point for point in grid(3, (0, 25, 50, 75, 100)) if point.sum() == 100])
    tables = {"mixture_total": 100, "responses": MOST, "optimization": {"locked": {"C": 30}}}
    project = project_of(study_of(mixture("ABC"), "quadratic", **tables), runs, y=runs[:, 0] * runs[:, 1])
    assert optimum_of(project).best.point == approx([35, 35, 30], abs=1e-3)


def test_a_needle_of_desirability_in_eight_dimensions_is_found():
    """Only a ball of radius 0.01, a share of 1e-18 of the region, has any desirability."""
    runs, centre = np.random.default_rng(0).uniform(-1, 1, (60, 8)), np.linspace(-0.7, 0.7, 8)
    study = study_of(
        numeric(8), "quadratic", responses=[{"name": "y", "goal": "minimize", "min": 0, "max": 1e-4}]
    )
    found = optimum_of(project_of(study, runs, y=((runs - centre) ** 2).sum(axis=1)))
    assert found.best.point == approx(centre, abs=1e-5)
    assert found.best.desirability == approx(1, abs=1e-5)


def test_both_peaks_of_a_saddle_are_listed_in_order():
    runs = grid(2)
    study = study_of(numeric(2), "interaction", responses=MOST)
    found = optimum_of(project_of(study, runs, y=runs.prod(axis=1) + 0.1 * runs[:, 0]))
    assert [each.point.tolist() for each in found.solutions] == [[1, 1], [-1, -1]]
    assert [each.desirability for each in found.solutions] == approx([1, 2 / 2.2])


def test_constant_uncontrolled_and_idle_factors_stay_where_they_are():
    factors = [
        *numeric(2),
        {"name": "Air", "type": "uncontrolled"},
        {"name": "K", "type": "constant", "value": 4},
    ]
    runs = np.column_stack([grid(2, (-1, 0, 1)), [3, 9, 4, 8, 5, 7, 2, 6, 1], np.full(9, 4)])
    study = study_of(factors, {"terms": ["A", "Air"]}, responses=MOST)
    found = optimum_of(project_of(study, runs, y=runs[:, 0] + runs[:, 2]))
    assert [each.point.tolist() for each in found.solutions] == [[1, 0, 5, 4]]
    assert "do not depend on B" in texts(found.notes)


def test_a_level_without_results_is_never_chosen():
    study = study_of([*numeric(1), qualitative("Oven", "gas", "wood", "coal")], responses=MOST)
    runs = np.array([[a, level] for a in (-1, 0, 1) for level in (1, 2)])
    assert optimum_of(project_of(study, runs, y=runs[:, 0] - runs[:, 1])).best.point.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("goal", "y", "desirability"),
    [
        ({"goal": "maximize", "min": 95}, 90, 0),
        ({"goal": "minimize", "max": 10}, 66.68, 0),
        ({"goal": "target", "target": 80}, 80, 1),
        ({"goal": "target", "target": 100}, 90, (90 - 66.68) / (100 - 66.68)),
        ({"goal": "target", "min": 80, "target": 80, "max": 85}, 80, 1),
        ({"goal": "maximize", "min": 80, "target": 100}, 90, 0.5),
    ],
)
def test_limits_that_are_missing_or_out_of_reach(goal, y, desirability):
    best = optimum_of(hill([{"name": "y", **goal}])).best
    assert (best.predicted["y"], best.desirability) == approx((y, desirability), abs=1e-5)


def test_an_unreachable_limit_is_named_with_the_best_value():
    found = optimum_of(
        hill([{"name": "y", "goal": "maximize", "min": 95}, {"name": "cost", "goal": "minimize"}])
    )
    assert texts(found.conflicts) == "y cannot reach its limit: at best it is 90."


PH = {"name": "pH", "goal": "target", "min": 6, "target": 6.6, "max": 8}


def test_limits_that_exclude_each_other_are_named_without_the_innocent():
    goals = [
        {"name": "y", "goal": "maximize", "min": 89},
        PH,
        {"name": "cost", "goal": "minimize", "max": 45},
    ]
    found = optimum_of(hill(goals))
    assert found.best.desirability == 0
    assert texts(found.conflicts).endswith("meet all their limits: y, cost.")


def test_a_trade_off_is_named_without_the_innocent():
    found = optimum_of(hill([*MOST, {"name": "cost", "goal": "minimize"}, PH]))
    assert list(map(str, found.conflicts)) == [
        "y is in conflict with cost: on its own it could reach 90.",
        "cost is in conflict with y: on its own it could reach 40.",
    ]


def test_limits_that_lie_between_two_steps_blame_the_precision():
    factors = [factor | {"precision": 10} for factor in HEAT_AND_TIME]
    found = optimum_of(
        hill([{"name": "cost", "goal": "target", "min": 50.5, "target": 51, "max": 51.5}], factors)
    )
    assert (found.best.desirability, found.conflicts) == (0, ())
    assert "precision" in texts(found.notes)


def test_a_prediction_near_the_pole_of_an_inverse_is_doubted():
    study = study_of(numeric(2), responses=[{"name": "y", "goal": "maximize", "transform": "inverse"}])
    runs = np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])
    found = optimum_of(project_of(study, runs, y=1 / (1.5 + runs.sum(axis=1))))
    assert found.best.predicted["y"] > 100 and "far beyond all its results" in texts(found.notes)


def test_a_goal_is_needed_and_must_have_results():
    with pytest.raises(InputError, match="No response has a goal"):
        optimum_of(hill([{"name": "y"}]))
    with pytest.raises(InputError, match="later cannot be predicted"):
        optimum_of(hill([*MOST, {"name": "later", "goal": "minimize"}]))
