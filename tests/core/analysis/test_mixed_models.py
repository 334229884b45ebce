"""REML and Kenward-Roger against statsmodels, the classical split-plot ANOVA and dense textbook formulas."""

import numpy as np
import pytest
import statsmodels.api as sm
from fitting import analysed, column, example, notes, sources
from pytest import approx
from scipy import stats
from studies import grid, numeric, qualitative, study_of

FACTORS = [*numeric(2), qualitative("Q", "p", "q", "r")]


def unbalanced(seed, **analysis):
    rng = np.random.default_rng(seed)
    plots = np.repeat(np.arange(9), rng.integers(2, 6, 9))
    count = len(plots)
    points = np.column_stack([plots % 3 - 1.0, rng.uniform(-1, 1, count), rng.permutation(count) % 3])
    y = points[:, 1] + 1.5 * rng.normal(size=9)[plots] + rng.normal(size=count)
    found = analysed(study_of(FACTORS, analysis=analysis), points, y, whole_plot=plots)
    return found, found.fit.model.matrix(points), y, plots


def dense_kenward_roger(x, plots, variances):
    """Kenward and Roger (1997), sections 2 and 4, with n × n matrices."""
    parts = [1.0 * (plots[:, None] == plots), np.eye(len(x))]
    inverse = np.linalg.inv(np.tensordot(variances, parts, 1))
    phi = np.linalg.inv(x.T @ inverse @ x)
    projector = inverse - inverse @ x @ phi @ x.T @ inverse
    w = np.linalg.inv([[np.trace(projector @ g @ projector @ h) / 2 for g in parts] for h in parts])
    p = [-x.T @ inverse @ g @ inverse @ x for g in parts]
    pairs = [(i, j) for i in range(2) for j in range(2)]
    q = {(i, j): x.T @ inverse @ parts[i] @ inverse @ parts[j] @ inverse @ x for i, j in pairs}
    adjusted = phi + 2 * phi @ sum(w[i, j] * (q[i, j] - p[i] @ phi @ p[j]) for i, j in pairs) @ phi

    def df_and_scale(rows):
        n, theta = len(rows), rows.T @ np.linalg.solve(rows @ phi @ rows.T, rows)
        m = [theta @ phi @ each @ phi for each in p]
        a1 = sum(w[i, j] * np.trace(m[i]) * np.trace(m[j]) for i, j in pairs)
        a2 = sum(w[i, j] * np.trace(m[i] @ m[j]) for i, j in pairs)
        b, g = (a1 + 6 * a2) / (2 * n), ((n + 1) * a1 - (n + 4) * a2) / ((n + 2) * a2)
        c1, c2, c3 = np.array([g, n - g, n + 2 - g]) / (3 * n + 2 * (1 - g))
        mean, variance = 1 / (1 - a2 / n), 2 / n * (1 + c1 * b) / ((1 - c2 * b) ** 2 * (1 - c3 * b))
        df = 4 + (n + 2) / (n * variance / (2 * mean**2) - 1)
        return df, df / (mean * (df - 2))

    return adjusted, df_and_scale


@pytest.mark.parametrize("likelihood", ["reml", "ml"])
@pytest.mark.parametrize("seed", range(3))
def test_variances_match_statsmodels(seed, likelihood):
    found, x, y, plots = unbalanced(seed, likelihood=likelihood)
    peer = sm.MixedLM(y, x, plots).fit(reml=likelihood == "reml", gtol=1e-7)
    assert found.fit.variance_components == approx((peer.cov_re[0, 0], peer.scale), rel=1e-3)
    assert found.fit.coefficients == approx(peer.fe_params, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_kenward_roger_matches_the_dense_formulas(seed):
    found, x, _, plots = unbalanced(seed)
    adjusted, df_and_scale = dense_kenward_roger(x, plots, found.fit.variance_components)
    assert found.fit.covariance == approx(adjusted)
    assert found.fit.degrees_of_freedom(x[:4]) == approx([df_and_scale(row[None])[0] for row in x[:4]])
    for name, first in {"Q": 3, "Model": 1}.items():
        b, (df, scale) = found.fit.coefficients[first:], df_and_scale(np.eye(5)[first:])
        f = scale * b @ np.linalg.solve(adjusted[first:, first:], b) / len(b)
        assert [sources(found)[name].f, sources(found)[name].error_df] == approx([f, df])


def test_a_fixed_ratio_is_gls_and_its_deletions_are_refits():
    found, x, y, plots = unbalanced(4, variance_ratio=2)
    v = np.eye(len(y)) + 2 * (plots[:, None] == plots)
    assert column(found.coefficients, "p") == approx(sm.GLS(y, x, v).fit().pvalues)
    for run in (0, 7):
        others = np.arange(len(y)) != run
        refit = sm.GLS(y[others], x[others], v[others][:, others]).fit()
        assert found.residuals.left_out[run] == approx(y[run] - x[run] @ refit.params)
        shifted = sm.GLS(y, np.column_stack([x, ~others]), v).fit()
        assert found.residuals.studentised[run] == approx(shifted.tvalues[-1])


@pytest.mark.parametrize("plots_per_level", [2, 3])
def test_a_balanced_split_plot_gives_the_classical_f_test(plots_per_level):
    rng, count = np.random.default_rng(5), 3 * plots_per_level
    plots = np.repeat(np.arange(count), 4)
    y = 3 * rng.normal(size=count)[plots] + rng.normal(size=len(plots))
    points = np.column_stack([np.tile(grid(2), (count, 1)), plots % 3])
    test = sources(analysed(study_of(FACTORS), points, y, whole_plot=plots))["Q"]
    peer = stats.f_oneway(*y.reshape(-1, 3, 4).mean(axis=2).T)
    assert [test.f, test.error_df, test.p] == approx([peer.statistic, count - 3, peer.pvalue], rel=1e-5)


def test_a_variance_on_the_boundary_is_noted():
    """Juslin's example 5.9, for which lme4 finds 0 and 11.2392."""
    table = example("dsd_split_plot")
    names = list(table.columns[1:-1])
    found = analysed(study_of(numeric(names)), table[names], table.y, whole_plot=table["Whole Plot"])
    assert found.fit.variance_components == approx((0, 11.2392), abs=1e-4) and "as zero" in notes(found)


def test_without_spare_whole_plots_only_sub_plot_terms_are_tested():
    points, y = grid(3), np.random.default_rng(6).normal(size=8)
    found = analysed(study_of(numeric(3)), points, y, whole_plot=(points[:, 2] > 0).astype(int))
    p = column(found.coefficients, "p")
    assert np.isnan(p[[0, 3]]).all() and p[1:3] == approx(
        sm.OLS(y, sm.add_constant(points)).fit().pvalues[1:3]
    )
    assert np.isnan(found.fit.variance_components[0]) and "cannot be estimated" in notes(found)


def test_plots_of_one_run_are_tested_as_independent_runs():
    y = np.random.default_rng(7).normal(size=8)
    found = analysed(study_of(numeric(3)), grid(3), y, whole_plot=np.arange(8))
    assert column(found.coefficients, "p") == approx(sm.OLS(y, sm.add_constant(grid(3))).fit().pvalues)
    assert np.isnan(found.fit.variance_components).all()


def test_lack_of_fit_is_tested_within_the_plots():
    plots, levels = np.repeat(np.arange(4), 4), np.tile([0, 1, 1, 2], 4)
    y = np.random.default_rng(8).normal(size=16) + plots
    found = analysed(study_of(numeric(1)), levels[:, None] - 1, y, whole_plot=plots)
    within = sm.OLS(y, np.column_stack([np.eye(4)[plots], levels])).fit()
    cells = sm.OLS(y, np.eye(12)[3 * plots + levels]).fit()
    assert found.summary.lack_of_fit_p == approx(cells.compare_f_test(within)[1])


def test_selection_is_not_fooled_by_whole_plot_noise():
    plots = np.repeat(np.arange(4), 8)
    points = np.column_stack([(-1.0) ** plots, (-1.0) ** np.arange(32)])
    y = np.array([3, 0, 1, -1])[plots] + points[:, 1] + np.random.default_rng(9).normal(0, 0.3, 32)
    for selection in ("forward", "backward"):
        study = study_of(numeric(2), analysis={"selection": selection})
        assert analysed(study, points, y).fit.model.labels == ("Intercept", "A", "B")
        assert analysed(study, points, y, whole_plot=plots).fit.model.labels == ("Intercept", "B")


def test_an_unbalanced_split_plot_matches_pbkrtest():
    """The expected values are from R: lme4 1.1-31 and pbkrtest 0.5.2."""
    plots = np.repeat(np.arange(6), [3, 2, 4, 3, 2, 3])
    a = np.array([-1, 1, 0, 1, -1, 0])[plots]
    b = [-1, 0, 1, -1, 1, -1, 0, 1, 1, 0, 1, -1, 0, 1, -1, -1, 0]
    q = [0, 1, 2, 1, 0, 2, 0, 1, 2, 2, 1, 0, 1, 2, 1, 2, 0]
    y = [8.1, 9.9, 12.4, 11.2, 12.3, 9.7, 8.8, 11.9, 13.5, 15.1, 14.6, 11.0, 8.7, 11.6, 12.9, 13.2, 13.6]
    found = analysed(study_of(FACTORS), np.column_stack([a, b, q]), y, whole_plot=plots)
    assert found.fit.variance_components == approx((2.465310, 0.301072), rel=1e-4)
    errors, df = [0.655692, 0.806191, 0.176004, 0.189140, 0.197735], [3.9864, 4.0481, 8.1254, 8.0257, 8.0546]
    assert column(found.coefficients, "std_error") == approx(errors, rel=1e-4)
    assert column(found.coefficients, "df") == approx(df, rel=1e-4)
    for name, expected in {"Q": (18.60856, 8.03884), "Model": (26.95553, 7.98580)}.items():
        assert (sources(found)[name].f, sources(found)[name].error_df) == approx(expected, rel=1e-4)
