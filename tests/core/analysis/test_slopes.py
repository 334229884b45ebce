"""Measured slopes, against weighted least squares in statsmodels."""

import numpy as np
import statsmodels.api as sm
from fitting import analysed, column, notes
from pytest import approx
from studies import numeric, study_of


def experiment(count, terms=("A", "A^2"), analysis=None, **response):
    """A runs from 0 to 10, so a slope per real unit is a fifth of the scaled one."""
    rng = np.random.default_rng(1)
    a = np.linspace(-1, 1, count)
    rows = np.column_stack([a**0, a, a**2]), np.column_stack([0 * a, a**0, 2 * a]) / 5
    y, slopes = (
        x @ [9, 3, 2] + sigma * rng.normal(size=count) for x, sigma in zip(rows, (0.5, 0.02), strict=True)
    )
    responses = [{"name": "y", **response}]
    study = study_of(
        numeric(1, low=0, high=10), {"terms": terms}, responses=responses, analysis=analysis or {}
    )
    found = analysed(study, 5 + 5 * a[:, None], y, **{"dy/dA": slopes})
    return found, np.vstack(rows), np.concatenate([y, slopes])


def test_known_sigmas_are_weights_and_a_run_leaves_with_its_slope():
    found, x, y = experiment(6, sigma=0.5, derivatives={"A": 0.02})
    weights = np.repeat([0.5, 0.02], 6) ** -2
    peer = sm.WLS(y, x, weights).fit()
    assert column(found.coefficients, "estimate") == approx(peer.params)
    assert column(found.coefficients, "std_error") == approx(peer.bse)
    others = np.arange(12) % 6 != 0
    refit = sm.WLS(y[others], x[others], weights[others]).fit()
    assert found.residuals.left_out[0] == approx(y[0] - x[0] @ refit.params)


def test_reweighting_settles_at_the_true_sigmas():
    found, x, y = experiment(400, derivatives=["A"])
    assert found.sigmas == approx({"y": 0.5, "dy/dA": 0.02}, rel=0.1)
    weights = np.repeat(list(found.sigmas.values()), 400) ** -2
    assert found.fit.coefficients == approx(sm.WLS(y, x, weights).fit().params)


def test_slopes_let_two_runs_carry_three_parameters():
    found, _, _ = experiment(2, sigma=0.5, derivatives={"A": 0.02})
    assert found.fit.coefficients[1:] == approx([3, 2], abs=0.2) and found.fit.residual_df == 1


def test_selection_works_while_reweighting():
    analysis = {"selection": "stepwise", "p_enter": 0.01}
    found, _, _ = experiment(15, ("A", "A^2", "A^3", "A^4"), analysis, derivatives=["A"])
    assert found.fit.model.labels == ("Intercept", "A", "A^2")


def test_slopes_follow_the_transform():
    a = np.array([-1.0, 1.0])
    y = 10 ** (1 + a + a * a / 2)
    study = study_of(
        numeric(1), "quadratic", responses=[{"name": "y", "transform": "log", "derivatives": ["A"]}]
    )
    found = analysed(study, a[:, None], y, **{"dy/dA": y * np.log(10) * (1 + a)})
    assert found.fit.coefficients == approx([1, 1, 0.5])


def test_adjusted_r2_in_whole_plots_counts_the_trace_of_the_hat_matrix():
    """By dense generalised least squares."""
    rng = np.random.default_rng(2)
    a, plots = rng.uniform(-1, 1, 12), np.arange(12) // 3
    y, slopes = 3 * a + rng.normal(size=4)[plots] + rng.normal(size=12), 3 + rng.normal(size=12)
    responses = [{"name": "y", "sigma": 1, "derivatives": {"A": 1}}]
    study = study_of(numeric(1), responses=responses, analysis={"variance_ratio": 20})
    found = analysed(study, a[:, None], y, whole_plot=plots, **{"dy/dA": slopes})
    x, v = np.vstack([np.column_stack([a**0, a]), np.tile([0, 1], (12, 1))]), np.eye(24)
    v[:12, :12] += 20 * (plots[:, None] == plots)
    hat = x @ np.linalg.solve(x.T @ np.linalg.solve(v, x), np.linalg.solve(v, x).T)
    rss = ((y - hat[:12] @ np.concatenate([y, slopes])) ** 2).sum()
    assert found.summary.r2_adjusted == approx(1 - rss / (12 - np.trace(hat[:12, :12])) / y.var(ddof=1))


def test_figures_that_the_values_cannot_give_are_explained():
    study = study_of(numeric(1), "quadratic", responses=[{"name": "y", "derivatives": ["A"]}])
    level = analysed(study, [[-1], [0], [1]], [2, 2, 2], **{"dy/dA": [1, 0, 3]})
    assert np.isnan(level.summary.r2) and "R² and Q² are undefined" in notes(level)
    study = study_of(numeric(1), responses=[{"name": "y", "sigma": 1}])
    full = analysed(study, [[-1], [1]], [2, 5])
    assert "Adjusted R² is undefined" in notes(full) and "Q² is undefined" in notes(full)
