"""Ordinary least squares and its diagnostics. Expected values are statsmodels' or brute force."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from fitting import analysed, column, notes, sources
from pytest import approx
from scipy import stats
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.analysis.advice import residual_advice, term_advice, transform_advice

FACTORS = [*numeric("A", low=20, high=80), *numeric("B", low=0.1, high=0.5), qualitative("Q", "p", "q", "r")]
TERMS = {"terms": ["A", "B", "Q", "A*B", "A*Q", "A^2"]}


def random_runs(seed, count=45):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"a": rng.integers(-1, 2, count), "b": rng.choice([-1, 1], count)})
    # Sum coding in statsmodels leaves out the last level, ours the first.
    table["level"] = rng.permutation(np.arange(count) % 3)
    table["q"], table["day"] = (table.level - 1) % 3, np.arange(count) % 2
    table["A"], table["B"] = 50 + 30 * table.a, 0.3 + 0.2 * table.b
    table["y"] = 20 + 2 * table.a + table.a * table.b + table.level + table.day + rng.normal(size=count)
    return table, table[["A", "B", "level"]].to_numpy(float)


@pytest.mark.parametrize("seed", range(4))
def test_a_blocked_fit_matches_statsmodels(seed):
    table, points = random_runs(seed)
    found = analysed(study_of(FACTORS, TERMS), points, table.y, table.day)
    peer = smf.ols("y ~ a * b + a * C(q, Sum) + I(a**2) + C(1 - day, Sum)", table).fit()
    q = "C(q, Sum)"
    order = [
        "Intercept",
        "a",
        "b",
        f"{q}[S.0]",
        f"{q}[S.1]",
        "a:b",
        f"a:{q}[S.0]",
        f"a:{q}[S.1]",
        "I(a ** 2)",
    ]
    order.append("C(1 - day, Sum)[S.0]")
    limits = peer.conf_int()
    expected = {"estimate": peer.params, "std_error": peer.bse, "p": peer.pvalues, "low": limits[0]}
    for field, values in expected.items():
        assert column(found.coefficients, field) == approx(values[order].to_numpy())
    anova, tests = sm.stats.anova_lm(peer, typ=3), sources(found)
    for ours, theirs in {"Q": q, "A*Q": f"a:{q}", "Blocks": "C(1 - day, Sum)"}.items():
        assert [tests[ours].squares, tests[ours].df, tests[ours].f, tests[ours].p] == approx(
            list(anova.loc[theirs])
        )
    influence, summary = peer.get_influence(), found.summary
    assert found.residuals.studentised == approx(influence.resid_studentized_external)
    assert found.residuals.influence == approx(influence.cooks_distance[0])
    assert found.residuals.leverage == approx(influence.hat_matrix_diag)
    q2 = 1 - influence.ess_press / peer.centered_tss
    assert [summary.r2, summary.r2_adjusted, summary.q2] == approx([peer.rsquared, peer.rsquared_adj, q2])
    cells = smf.ols("y ~ C(cell)", table.assign(cell=table.groupby(["a", "b", "q", "day"]).ngroup())).fit()
    assert summary.lack_of_fit_p == approx(cells.compare_f_test(peer)[1])
    assert summary.reproducibility == approx(1 - cells.mse_resid / table.y.var())


def test_real_units_match_a_fit_in_real_units():
    table, points = random_runs(5)
    found = analysed(study_of(FACTORS, {"terms": ["A", "B", "A*B", "A^2"]}), points, table.y)
    peer = smf.ols("y ~ A * B + I(A**2)", table).fit()
    assert column(found.real_coefficients, "estimate") == approx(peer.params.to_numpy())
    assert column(found.real_coefficients, "high") == approx(peer.conf_int()[1].to_numpy())
    assert sources(found)["Model"].f == approx(peer.fvalue)


def test_real_units_bring_in_lower_terms():
    table, points = random_runs(6)
    found = analysed(study_of(FACTORS, {"terms": ["A*B", "log(A)"]}), points, table.y)
    real = {each.label: each.estimate for each in found.real_coefficients}
    by_hand = real["Intercept"] + table.A * (real["A"] + real["A*B"] * table.B) + real["B"] * table.B
    assert found.residuals.fitted == approx(by_hand + real["log(A)"] * np.log(table.A))


@pytest.mark.parametrize("analysis", [{}, {"selection": "stepwise"}, {"method": "pls"}, {"blocks": "random"}])
@pytest.mark.parametrize(("unit", "size"), [(1e-9, 1e60), (1e12, 1e-60)])
def test_nothing_changes_with_a_unit(analysis, unit, size):
    table, points = random_runs(7)
    scaled = [FACTORS[0] | {"low": 20 * unit, "high": 80 * unit}, *FACTORS[1:]]
    first = analysed(study_of(FACTORS, TERMS, analysis=analysis), points, table.y, table.day)
    second = analysed(
        study_of(scaled, TERMS, analysis=analysis), points * [unit, 1, 1], table.y * size, table.day
    )
    for each in ("coefficients", "real_coefficients"):
        assert column(getattr(second, each), "p") == approx(column(getattr(first, each), "p"), rel=1e-4)
    assert second.residuals.studentised == approx(first.residuals.studentised, rel=1e-4)
    assert second.box_cox.best == approx(first.box_cox.best, abs=1e-5)
    assert second.histogram[0].tolist() == first.histogram[0].tolist()
    assert str(term_advice(second).message) == str(term_advice(first).message)


def test_a_mixture_is_tested_against_the_mean():
    rng = np.random.default_rng(8)
    points = rng.dirichlet([1, 1, 1], 20)
    y = points @ [3, 5, 4] + 6 * points[:, 0] * points[:, 1] + rng.normal(0, 0.3, 20)
    found = analysed(study_of(mixture("ABC"), "quadratic", mixture_total=100), 100 * points, y)
    peer = smf.ols("y ~ a + b + a:b + a:c + b:c", pd.DataFrame(points, columns=list("abc")).assign(y=y)).fit()
    assert found.summary.r2 == approx(peer.rsquared) and sources(found)["Model"].p == approx(peer.f_pvalue)
    assert sources(found)["Linear blending"].f == approx(peer.f_test("a = 0, b = 0").fvalue)
    assert found.real_coefficients[3].estimate == approx(peer.params["a:b"] / 100**2)


def test_components_that_differ_are_a_clear_effect():
    rng = np.random.default_rng(11)
    points = rng.dirichlet([1, 1, 1], 12)
    advice = term_advice(
        analysed(study_of(mixture("ABC")), points, points @ [1, 9, 4] + rng.normal(0, 0.1, 12))
    )
    assert (advice.verdict, str(advice.message)) == ("good", "Clear effects: Linear blending.")


def test_box_cox_matches_scipy_and_advises_the_logarithm():
    y = np.exp(np.random.default_rng(9).normal(size=60))
    found = analysed(study_of(numeric(1), {"terms": []}), np.zeros((60, 1)), y)
    _, best, limits = stats.boxcox(y, alpha=0.05)
    assert [found.box_cox.best, found.box_cox.low, found.box_cox.high] == approx([best, *limits], abs=1e-3)
    assert transform_advice(found).remedy.transform == "log"


def test_box_cox_names_a_run_that_is_not_positive():
    assert "run 3 has -1" in notes(analysed(study_of(numeric(1)), grid(2)[:, :1], [1, 2, -1, 4]))


def test_advice_finds_an_outlier_and_a_drift():
    table, points = random_runs(10)
    table["y"] = table.a + stats.norm.ppf((np.arange(45) * 19 % 45 + 0.5) / 45)
    study = study_of(FACTORS, TERMS)
    assert residual_advice(analysed(study, points, table.y)).verdict == "good"
    assert residual_advice(analysed(study, points, table.y + 12 * (table.index == 6))).remedy == 7
    assert "drift" in str(residual_advice(analysed(study, points, table.y + 0.2 * table.index)).message)


def test_advice_removes_an_interaction_before_its_factors():
    noise = np.repeat([0.5, -0.5], 4)
    points = np.tile(grid(2), (2, 1))
    y = 5 * points[:, 0] + 0.1 * points.prod(axis=1) + noise
    assert term_advice(analysed(study_of(numeric(2), "interaction"), points, y)).remedy.label == "A*B"


def test_factor_plots_show_cell_means_in_the_response_s_units():
    points = np.array([[a, q] for a in (-1, 1) for q in range(3)], float)
    logs = np.array([1, 2, 3, 2, 2, 8.0])
    study = study_of([*numeric(1), FACTORS[2]], "interaction", responses=[{"name": "y", "transform": "log"}])
    found = analysed(study, points, 10**logs)
    along_a, along_q = (effect.curves[0].values for effect in found.main_effects)
    assert along_a[[0, -1]] == approx([1e2, 1e4]) and along_q == approx(10 ** np.array([1.5, 2, 5.5]))
    assert [curve.values[-1] for curve in found.interactions[0].curves] == approx([1e2, 1e2, 1e8])
