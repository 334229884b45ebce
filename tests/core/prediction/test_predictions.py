import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats
from studies import grid, numeric, project_of, qualitative, study_of
from surfaces import fitted, hill

from factorwise.core.messages import InputError
from factorwise.core.prediction.predictions import predict, predicted_values

RUNS = grid(2, (-1, 0, 1))
POINTS = np.array([[0.3, -0.7], [1.5, 1.0]])
Y = 10 + 2 * RUNS[:, 0] - RUNS[:, 1] + np.random.default_rng(0).normal(0, 0.4, 9)


@pytest.mark.parametrize(
    ("transform", "forward", "back"),
    [("none", np.array, np.array), ("log", np.log, np.exp), ("inverse", np.reciprocal, np.reciprocal)],
)
def test_intervals_match_statsmodels_taken_back_to_the_units(transform, forward, back):
    study = study_of(numeric(2), responses=[{"name": "y", "transform": transform}])
    found = predict(fitted(project_of(study, RUNS, y=Y)).fits["y"], POINTS, 0.1)
    peer = sm.OLS(forward(Y), sm.add_constant(RUNS)).fit().get_prediction(sm.add_constant(POINTS))
    assert found.value == approx(back(peer.predicted_mean))
    assert approx(np.sort(back(peer.conf_int(alpha=0.1)))) == found.confidence.T
    assert approx(np.sort(back(peer.conf_int(obs=True, alpha=0.1)))) == found.prediction.T


def test_a_split_plot_interval_follows_the_two_mean_squares():
    """Closed form for a balanced split-plot at its centre, with Satterthwaite's degrees of freedom."""
    plots, rng = np.repeat(np.arange(8), 2), np.random.default_rng(3)
    points = np.column_stack([np.where(plots % 2, 1, -1), np.tile([-1, 1], 8)])
    y = points @ (2, 1) + rng.normal(0, 2, 8)[plots] + rng.normal(0, 1, 16)
    means, halves = y.reshape(8, 2).mean(axis=1), np.diff(y.reshape(8, 2))[:, 0] / 2
    between = 2 * sum(4 * means[side::2].var() for side in (0, 1)) / 6
    within = 2 * halves.var(ddof=1)
    project = project_of(study_of(numeric(2)), points, whole_plot=plots, y=y)
    found = predict(fitted(project).fits["y"], np.zeros((1, 2)), 0.05)
    assert found.confidence[1] - y.mean() == approx(stats.t.ppf(0.975, 6) * np.sqrt(between / 16), rel=1e-5)
    parts = np.array([between * (1 / 16 + 1 / 2), within / 2])
    df = parts.sum() ** 2 / (parts**2 / (6, 7)).sum()
    assert found.prediction[1] - y.mean() == approx(stats.t.ppf(0.975, df) * np.sqrt(parts.sum()), rel=1e-5)


def test_blocks_are_averaged():
    runs, block = np.vstack([RUNS, RUNS]), np.repeat([0, 1], 9)
    project = project_of(study_of(numeric(2)), runs, block=block, y=5 + runs[:, 0] + 4 * block)
    assert predicted_values(fitted(project).fits["y"], POINTS) == approx(7 + POINTS[:, 0])


def test_a_saturated_fit_predicts_without_intervals():
    project = project_of(study_of(numeric(2), "interaction"), grid(2), y=[1, 2, 3, 6])
    found = predict(fitted(project).fits["y"], np.zeros((1, 2)), 0.05)
    assert found.value == approx(3)
    assert np.isnan([found.confidence, found.prediction]).all()


def test_a_level_without_results_has_no_prediction():
    study = study_of([*numeric(1), qualitative("Oven", "gas", "wood", "coal")])
    runs = np.array([[a, level] for a in (-1, 0, 1) for level in (0, 1)])
    fit = fitted(project_of(study, runs, y=runs.sum(axis=1))).fits["y"]
    assert predicted_values(fit, np.array([[0.5, 1], [0.5, 2]])) == approx([1.5, np.nan], nan_ok=True)


def test_points_beyond_ranges_and_constraints_are_outside():
    experiment = fitted(hill(constraints=["Heat + 5*Time <= 300"]))
    assert experiment.is_outside(np.array([[150, 30], [99, 20], [190, 25]])).tolist() == [False, True, True]


def test_a_corner_that_correlated_runs_never_visit_is_far_from_them():
    along = np.linspace(-1, 1, 9)
    runs = np.column_stack([along, 0.95 * along + 0.05 * (-1) ** np.arange(9)])
    experiment = fitted(project_of(study_of(numeric(2)), runs, y=Y))
    assert experiment.is_far_from_runs(np.array([[0.8, 0.8], [0.8, -0.8]])).tolist() == [False, True]


def test_a_response_without_results_is_named_and_the_others_are_fitted():
    study = study_of(numeric(2), responses=[{"name": "y"}, {"name": "later"}])
    experiment = fitted(project_of(study, RUNS, y=Y))
    assert list(experiment.fits) == ["y"]
    assert str(experiment.notes[0]).startswith("later cannot be predicted")
    with pytest.raises(InputError, match="worksheet"):
        fitted(project_of(study, RUNS))


def test_held_settings_that_no_longer_fit_are_skipped_or_clipped():
    assert fitted(hill()).held_point({"Gone": 1.0, "Heat": 500.0, "Time": "long"}).tolist() == [200, 20]
