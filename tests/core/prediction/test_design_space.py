from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from studies import grid, mixture, numeric, project_of, study_of
from surfaces import HEAT_AND_TIME, fitted, hill

from factorwise.core.messages import InputError
from factorwise.core.prediction.design_space import design_space
from factorwise.core.prediction.risk import setting_deviations, simulation_of
from factorwise.core.prediction.robustness import robustness


def risks_at(experiment, *point):
    fits = tuple(experiment.fits.values())
    simulation = simulation_of(experiment.study, fits, setting_deviations(experiment), 16_384)
    return simulation.risks(np.array([point], float))


def quadratic(points):
    a, b = ((points - (150, 20)) / (50, 10)).T
    return np.column_stack([a * 0 + 1, a, b, a * b, a * a, b * b])


@pytest.mark.parametrize(
    ("transform", "forward"), [("none", np.array), ("log", np.log), ("inverse", np.reciprocal)]
)
def test_the_risk_matches_a_plain_simulation_of_all_three_errors(transform, forward):
    responses = [
        {"name": "y", "goal": "maximize", "min": 86, "max": 88, "transform": transform},
        {"name": "cost", "min": 45, "max": 51},
    ]
    project = hill(responses, [factor | {"tolerance": 3} for factor in HEAT_AND_TIME], noise=1)
    rng, count = np.random.default_rng(0), 200_000
    rows, x = quadratic(rng.normal((145, 19), 3, (count, 2))), quadratic(project.worksheet.settings)

    def simulated(values):
        coefficients, (squares,), *_ = np.linalg.lstsq(x, values)
        sigma = np.sqrt(squares / rng.chisquare(19, count))
        errors = rng.multivariate_normal(np.zeros(6), np.linalg.inv(x.T @ x), count)
        return rows @ coefficients + sigma * ((rows * errors).sum(axis=1) + rng.normal(size=count))

    y, cost = simulated(forward(project.worksheet.results["y"])), simulated(project.worksheet.results["cost"])
    missed = np.array([(y < forward(86.0)) != (transform == "inverse"), (cost < 45) | (cost > 51)])
    found = risks_at(fitted(project), 145, 19)
    assert found.each[0] == approx(missed.mean(axis=1), abs=0.004)
    assert found.overall[0] == approx(missed.any(axis=0).mean(), abs=0.004)


def test_a_limit_that_the_transform_cannot_take_is_never_missed():
    project = hill(
        [{"name": "y", "min": 0, "transform": "log"}, {"name": "pH", "min": -1, "transform": "inverse"}],
        noise=0.1,
    )
    assert risks_at(fitted(project), 150, 20).overall == approx(0)


def test_errors_in_a_mixture_keep_its_total():
    """With y = A, an error e in A alone gives (0.5 + e) / (1 + e), which passes 0.55 at e = 1/9."""
    factors = [{"name": "A", "type": "mixture", "tolerance": 1 / 9}, *mixture("B")]
    runs = np.array([[0, 1], [0.5, 0.5], [1, 0]])
    project = project_of(study_of(factors, responses=[{"name": "y", "max": 0.55}]), runs, y=runs[:, 0])
    assert risks_at(fitted(project), 0.5, 0.5).overall == approx(0.1587, abs=0.001)


def test_the_robust_set_point_avoids_the_factor_that_passes_errors_on():
    """y = A·B is on target along both axes, but only at A = 0 do the errors in B do no harm."""
    factors = [*numeric(["A"]), *numeric(["B"], tolerance=0.2)]
    runs = grid(2, (-1, 0, 1))
    study = study_of(factors, "interaction", responses=[{"name": "y", "min": -0.1, "max": 0.1}])
    y = runs.prod(axis=1) + np.random.default_rng(0).normal(0, 0.02, 9)
    experiment = fitted(project_of(study, runs, y=y))
    space = design_space(experiment, np.array([[1.0, 0.0]]))
    assert abs(space.set_point[0]) < 0.05
    assert space.risks.overall[1] == approx(0.62, abs=0.02)
    dense = simulation_of(study, (experiment.fits["y"],), space.deviations, 128).risks(
        grid(2, np.linspace(-1, 1, 21))
    )
    assert space.risk <= dense.overall.min() * 1.01
    assert design_space(experiment).set_point == approx(space.set_point, abs=1e-3)


def test_the_set_point_keeps_locks_constraints_and_precision():
    factors = [factor | {"precision": 4} for factor in HEAT_AND_TIME]
    tables = {"constraints": ["Heat <= 150"], "optimization": {"locked": {"Time": 19}}}
    project = hill([{"name": "y", "min": 85}], factors, noise=0.5, **tables)
    assert design_space(fitted(project)).set_point.tolist() == [148, 19]


def test_an_uncontrolled_factor_varies_as_in_the_runs():
    runs = np.column_stack([np.tile([-1, 1], 3), [1, 2, 3, 4, 5, 9]])
    study = study_of([*numeric(1), {"name": "Air", "type": "uncontrolled"}])
    assert setting_deviations(fitted(project_of(study, runs, y=runs.sum(axis=1)))) == approx([0, 8**0.5])


def test_limits_and_a_known_scatter_are_needed():
    with pytest.raises(InputError, match="No response has a limit"):
        design_space(fitted(hill([{"name": "y", "goal": "maximize", "max": 95}])))
    study = study_of(numeric(2), "interaction", responses=[{"name": "y", "min": 0}])
    with pytest.raises(InputError, match="scatter of y"):
        design_space(fitted(project_of(study, grid(2), y=[1, 2, 3, 6])))


@pytest.mark.parametrize(
    ("limits", "is_robust", "words"),
    [
        ({"min": 5, "max": 15}, True, "is robust"),
        ({"min": 9.5}, False, "some settings"),
        ({"max": 11.15}, False, "a measured result"),
        ({"max": 11.25}, False, "its scatter"),
        ({}, None, "no limits"),
    ],
)
def test_robustness_verdicts(limits, is_robust, words):
    """The model runs from 8.9 to 11.1, and each run lies 0.1 from it."""
    runs = grid(3)
    y = 10 + 0.1 * runs[:, 0] + runs[:, 1] + 0.1 * runs.prod(axis=1)
    study = replace(study_of(numeric(3), responses=[{"name": "y", **limits}]), objective="robustness")
    (verdict,) = robustness(fitted(project_of(study, runs, y=y)))
    assert (verdict.is_robust, verdict.strongest) == (is_robust, "B")
    assert (verdict.least, verdict.greatest) == approx((8.9, 11.1))
    assert words in str(verdict.sentence)
