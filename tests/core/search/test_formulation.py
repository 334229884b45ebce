"""The search's rows and losses against the model builder and the definitions."""

import numpy as np
import pytest
from pytest import approx
from searching import THREE, formulation_of, log10_det
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.model.observations import run_model
from factorwise.core.model.potential import potential_terms, scale_potential
from factorwise.core.region.region import build_region
from factorwise.core.search.moments import region_moments
from factorwise.core.search.starts import random_start, repaired
from factorwise.core.worksheet.runs import Runs

POSITIVE = [{"name": name, "low": 1, "high": 4} for name in "ABC"]


def some_design(problem):
    rng = np.random.default_rng(0)
    levels = repaired(problem, random_start(problem, rng), rng)
    return levels, problem.space.points(levels)


@pytest.mark.parametrize(
    ("factors", "model", "tables"),
    [
        ([*numeric(2), qualitative("P", "a", "b", "c")], "cubic", {}),
        (POSITIVE, {"terms": ["A", "log(A*B)", "C*exp(-B)", "1/C"]}, {}),
        ([*mixture("XYZ"), *numeric(1)], "cubic", {}),
        (numeric(3), "quadratic", {"responses": [{"name": "y", "derivatives": {"A": 0.5}}]}),
        (numeric(3), "quadratic", {"constraints": ["A + B <= 1"]}),
    ],
)
def test_the_product_of_the_axes_is_the_model_matrix(factors, model, tables):
    study = study_of(factors, model, design={"runs": 60}, **tables)
    problem = formulation_of(study).by_axes
    levels, points = some_design(problem)
    assert problem.space.axes > 1 and build_region(study).contains(points).all()
    assert problem.rows(levels) == approx(run_model(study).rows(points) @ problem.transform, abs=1e-6)


@pytest.mark.parametrize("kind", ["listed", "by_axes"])
def test_group_columns_give_the_determinant_of_generalised_least_squares(kind):
    factors = [*numeric("A", THREE, hard_to_change=True), *numeric("BC", THREE)]
    study = study_of(
        factors, "quadratic", design={"runs": 17, "whole_plots": [5, 4, 4, 2, 2], "variance_ratio": 2.5}
    )
    problem = getattr(formulation_of(study), kind)
    levels, points = some_design(problem)
    assert -10 * problem.loss(levels) / np.log(10) == approx(
        log10_det(study, Runs(points, None, problem.plots))
    )


def test_potential_terms_give_the_determinant_of_dumouchel_and_jones():
    study = study_of(
        numeric(2, THREE), {"type": "linear", "potential": ["A^2", "A*B"], "tau": 2}, design={"runs": 5}
    )
    formulation, model = formulation_of(study), run_model(study).model
    levels, points = some_design(formulation.listed)
    scaled = scale_potential(model, potential_terms(study), grid(2, THREE)).matrix(points)
    x = np.hstack([model.matrix(points), scaled])
    expected = np.linalg.slogdet(x.T @ x + np.diag([0, 0, 0, 0.25, 0.25]))[1]
    assert -5 * formulation.listed.loss(levels) == approx(expected)


def test_bias_counts_earlier_runs_that_are_no_candidates():
    """Expected: the mean square over the candidates of the bias from a unit error at each point."""
    earlier = [{"A": 0.4, "B": 0.1}, {"A": 0.4, "B": 0.1}, {"A": 1, "B": 1}]
    study = study_of(numeric(2, THREE), design={"runs": 8, "criterion": "J", "inclusions": earlier})
    formulation, model = formulation_of(study), run_model(study).model
    levels, points = some_design(formulation.listed)
    runs, candidates = np.vstack([formulation.frame.earlier, points]), grid(2, THREE)
    places = np.vstack([candidates, [0.4, 0.1]])
    predicted = (
        model.matrix(candidates) @ np.linalg.pinv(model.matrix(runs)) @ (runs[:, None] == places).all(axis=2)
    )
    bias = formulation.listed.objective.parts(formulation.listed.information(levels))[1]
    assert bias == approx(((predicted - np.eye(9, 10)) ** 2).sum() / 9, abs=1e-6)


def test_moments_of_a_box_are_exact():
    """Expected: E x² = 1/3 and E x⁴ = 1/5 on -1..1; two of three levels are not zero in a level's column."""
    study = study_of([*numeric(2), qualitative("P", "a", "b", "c")], {"terms": ["A", "A^2", "B^2", "P"]})
    moments = region_moments(run_model(study), build_region(study))
    assert moments.diagonal() == approx([1, 1 / 3, 1 / 5, 1 / 5, 2 / 3, 2 / 3])
    assert [moments[0, 1], moments[0, 2], moments[2, 3], moments[4, 5]] == approx([0, 1 / 3, 1 / 9, 1 / 3])


def test_moments_of_a_function_and_of_a_simplex():
    """Expected: the integral of log on 1..4 in closed form, and the moments of the flat Dirichlet."""
    study = study_of(POSITIVE[:1], {"terms": ["log(A)"]})
    assert region_moments(run_model(study), build_region(study))[0, 1] == approx((4 * np.log(4) - 3) / 3)
    study = study_of(mixture("XYZ"))
    assert region_moments(run_model(study), build_region(study)) == approx((1 + np.eye(3)) / 12, abs=3e-3)
