"""Awkward data. Expected values are closed forms or NumPy's least squares."""

from dataclasses import replace

import numpy as np
import pytest
from fitting import analysed, column, notes
from pytest import approx
from studies import grid, numeric, project_of, qualitative, study_of

from factorwise.core.analysis.analysis import analyse_response, analyse_responses
from factorwise.core.analysis.transforms import transform_of
from factorwise.core.messages import InputError
from factorwise.core.study.responses import Response

NOISE = np.random.default_rng(1).normal(size=16)


def test_an_aliased_term_is_named_and_the_rest_is_fitted():
    points = np.tile(np.column_stack([grid(2), grid(2).prod(axis=1)]), (2, 1))
    found = analysed(study_of(numeric(3), {"terms": ["A*B", "A", "B", "C", "A^2"]}), points, NOISE[:8])
    assert {alias.label: alias.others for alias in found.fit.aliases} == {
        "A*B": ("C",),
        "A^2": ("Intercept",),
    }
    assert found.fit.coefficients == approx([NOISE[:8].mean(), *(NOISE[:8] @ points / 8)])
    assert "A*B is left out: these runs cannot tell it from C" in notes(found)


def test_a_product_that_is_zero_but_for_rounding_is_not_fitted():
    points = [[0.2, 0.3], [0.4, 0.3], [0.3, 0.2], [0.3, 0.4], [0.3, 0.3]]
    found = analysed(study_of(numeric(2, low=0.2, high=0.4), "interaction"), points, NOISE[:5])
    assert "A*B is left out: it is zero in every run" in notes(found)


def test_a_level_without_results_cannot_be_predicted():
    fit = analysed(study_of([qualitative("Q", "a", "b", "c")]), [[0], [2], [0], [2]], [1, 5, 3, 7]).fit
    rows = fit.model.matrix([[0], [1], [2]])
    assert fit.can_predict(rows).tolist() == [True, False, True]
    assert (rows @ fit.coefficients)[[0, 2]] == approx([2, 6])


@pytest.mark.parametrize("level", [0.0, 0.1, -3e20])
def test_a_constant_response_has_no_tests(level):
    found = analysed(study_of(numeric(3)), grid(3), np.full(8, level))
    assert found.fit.coefficients.tolist() == [approx(level), 0, 0, 0]
    assert np.isnan([found.summary.r2, *column(found.coefficients, "p")]).all()
    assert "same result" in notes(found)


def test_an_exact_fit_has_no_tests_but_can_be_selected():
    y = 0.1 + grid(3) @ [0.3, 0, 0.7]
    for selection in ("forward", "backward", "stepwise"):
        analysis = {"selection": selection}
        found = analysed(study_of(numeric(3), "interaction", analysis=analysis), grid(3), y)
        assert found.fit.model.labels == ("Intercept", "A", "C")
        assert np.isnan(column(found.coefficients, "p")).all() and "exactly" in notes(found)


def test_a_saturated_fit_is_tested_only_with_a_stated_sigma():
    found = analysed(study_of(numeric(2), "interaction"), grid(2), [3, 5, 4, 9])
    assert np.isnan([found.summary.q2, found.coefficients[1].p]).all() and "as many parameters" in notes(
        found
    )
    study = study_of(numeric(2), "interaction", responses=[{"name": "y", "sigma": 3.5 / 1.959964}])
    assert analysed(study, grid(2), [3, 5, 4, 9]).coefficients[1].p == approx(0.05)


def test_q2_names_the_run_that_it_cannot_leave_out():
    points = [[-1], [-1], [1], [1], [0]]
    found = analysed(study_of(numeric(1), "quadratic"), points, NOISE[:5])
    assert np.isnan(found.summary.q2) and "without run 5" in notes(found)


def test_missing_excluded_and_unread_runs_are_left_out():
    study = study_of([*numeric(3), {"name": "U", "type": "uncontrolled"}])
    points, y = np.column_stack([np.tile(grid(3), (2, 1)), NOISE[::-1]]), NOISE.copy()
    points[2, 3] = y[5] = np.nan
    worksheet = replace(project_of(study, points, y=y).worksheet, included=np.arange(16) != 9)
    found, used = analyse_response(study, worksheet, "y"), np.delete(np.arange(16), [2, 5, 9])
    x = np.column_stack([np.ones(13), points[used]])
    assert found.residuals.fitted == approx(x @ np.linalg.lstsq(x, y[used])[0])
    assert "Run 3 is left out, as it has no value of U" in notes(found)
    points[:, 3] = np.nan
    assert analysed(study, points, y).fit.model.labels == ("Intercept", "A", "B", "C")


def test_a_response_without_results_does_not_hold_up_the_others():
    study = study_of(numeric(2), responses=[{"name": "y"}, {"name": "later"}])
    worksheet = project_of(study, grid(2), y=NOISE[:4]).worksheet
    found = analyse_responses(study, worksheet)
    assert len(found.responses) == 1 and "later" in str(found.notes[0])
    with pytest.raises(InputError, match="fewer than two"):
        analyse_response(study, worksheet, "later")


@pytest.mark.parametrize(
    ("transform", "value"), [("log", 0), ("sqrt", -1), ("inverse", 0), ("logit", 1), ("none", 1e200)]
)
def test_a_value_that_cannot_be_taken_names_its_run(transform, value):
    study = study_of(numeric(2), responses=[{"name": "y", "transform": transform}])
    with pytest.raises(InputError, match="run 3"):
        analysed(study, grid(2), [0.2, 0.5, value, 0.7])


@pytest.mark.parametrize(
    ("keys", "value", "expected"),
    [
        ({"transform": "log"}, 100, 2),
        ({"transform": "sqrt"}, 9, 3),
        ({"transform": "inverse"}, 4, 0.25),
        ({"transform": "power", "power": -2}, 2, 0.25),
        ({"transform": "logit"}, 0.75, np.log(3)),
        ({"transform": "logit", "unit": "%"}, 75, np.log(3)),
    ],
)
def test_transforms_their_inverses_and_slopes(keys, value, expected):
    transform = transform_of(Response(name="y", **keys))
    assert transform.forward(value) == approx(expected) and transform.back(expected) == approx(value)
    assert transform.slope(np.array(value, float)) == approx(
        (transform.forward(value + 1e-7) - expected) / 1e-7, rel=1e-4
    )


def test_a_hundred_thousand_runs_in_whole_plots_give_back_their_variances():
    rng = np.random.default_rng(2)
    points, plots = rng.choice([-1.0, 1.0], (100_000, 1)), np.arange(100_000) // 4
    y = points[:, 0] + 2 * rng.normal(size=25_000)[plots] + rng.normal(size=100_000)
    found = analysed(study_of(numeric(1)), points, y, whole_plot=plots)
    assert found.fit.variance_components == approx((4, 1), rel=0.03)
