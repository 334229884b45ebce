"""Effects of each kind of design, against closed forms, brute force and statsmodels."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats
from studies import grid, mixture, numeric, project_of, qualitative, study_of

from factorwise.core.analysis.effects.analysis import analyse_effects
from factorwise.core.analysis.effects.choosing import FittedTerms, effects_and_selection
from factorwise.core.messages import InputError

# Plackett and Burman (1946): the cyclic shifts of one row, and a row of minus signs.
PB12 = np.vstack([*(np.roll([1, 1, -1, 1, 1, 1, -1, -1, -1, 1, -1], by) for by in range(11)), -np.ones(11)])


def noise(count, seed=3):
    return np.random.default_rng(seed).normal(size=count)


def analysed(study, points, y, **groups):
    return analyse_effects(study, project_of(study, points, y=y, **groups).worksheet, "y")


def by_label(analysis):
    return {effect.label: effect for judgement in analysis.judgements for effect in judgement.effects}


def values(analysis):
    return {label: effect.value for label, effect in by_label(analysis).items()}


def active(analysis):
    return {label for each in analysis.judgements for label in each.labels(each.active)}


def notes(analysis):
    return " ".join(map(str, analysis.notes))


def column(points, label):
    return points[:, [ord(letter) - ord("A") for letter in label.split("*")]].prod(axis=1)


def fraction():
    """2^(7-3) with one negative generator."""
    base = grid(4)
    return np.column_stack([base, column(base, "A*B*C"), -column(base, "B*C*D"), column(base, "A*C*D")])


def test_a_factorial_in_real_units_and_any_order_gives_differences_of_means():
    factors = [
        {"name": "T", "low": 0.1, "high": 0.7},
        qualitative("Oven", "gas", "coil"),
        *numeric("P", [2, 9]),
    ]
    coded = grid(3)[[5, 2, 7, 0, 3, 6, 1, 4]]
    y = noise(8)
    found = analysed(study_of(factors), np.where(coded > 0, [0.7, 1, 9], [0.1, 0, 2]), y)
    signs = coded[:, 0] * coded[:, 1]
    assert list(values(found))[:4] == ["T", "Oven[coil]", "P", "T*Oven[coil]"] and len(values(found)) == 7
    assert values(found)["T*Oven[coil]"] == approx(y[signs > 0].mean() - y[signs < 0].mean())
    assert found.notes == ()


def test_row_order_changes_no_figure():
    points, y, order = grid(4), noise(16), np.random.default_rng(1).permutation(16)
    first, second = (analysed(study_of(numeric(4)), points[rows], y[rows]) for rows in (slice(None), order))
    p = [each.judgements[0].verdicts["loughin-noble"] for each in (first, second)]
    assert p[0].permuted and p[0].p == approx(p[1].p)


def test_names_and_aliases_of_a_fraction_match_brute_force():
    points = fraction()
    words = ["*".join(word) for size in (1, 2, 3) for word in itertools.combinations("ABCDEFG", size)]
    effects = by_label(analysed(study_of(numeric(7)), points, noise(16)))
    assert len(effects) == 15
    for label, effect in effects.items():
        products = {word: column(points, word) @ column(points, label) / 16 for word in words}
        chain = [(sign, word) for word, sign in products.items() if sign]
        assert chain[0] == (1, label) and [alias[:2] for alias in effect.aliases] == chain[1:]


@pytest.mark.parametrize("factors", [7, 8, 11])
def test_plackett_burman_gets_its_unused_columns_back(factors):
    y = noise(12)
    found = analysed(study_of(numeric(factors)), PB12[::-1, :factors], y[::-1])
    expected, effects = PB12.T @ y / 6, list(values(found).values())
    assert found.kind == "orthogonal-array" and effects[:factors] == approx(expected[:factors])
    assert np.sort(np.abs(effects[factors:])) == approx(np.sort(np.abs(expected[factors:])))


def test_unused_columns_hold_all_that_is_left_where_they_are_not_unique():
    y = noise(12)
    effects = np.array(list(values(analysed(study_of(numeric(4)), PB12[:, :4], y)).values()))
    assert len(effects) == 11 and 3 * effects @ effects == approx(12 * y.var())


def test_replicates_give_the_t_tests_of_statsmodels():
    points = np.tile(grid(3), (2, 1))
    y = 2 * points[:, 0] + noise(16)
    found = analysed(study_of(numeric(3)), points, y)
    effects = by_label(found)
    peer = sm.OLS(y, sm.add_constant(np.column_stack([column(points, label) for label in effects]))).fit()
    assert [each.p for each in effects.values()] == approx(peer.pvalues[1:])
    assert found.judgements[0].basis == "t" and active(found) == {"A"}


@pytest.mark.parametrize("how", ["empty", "excluded", "absent"])
def test_a_lost_run_costs_the_highest_interaction_and_is_explained(how):
    points, study = grid(4), study_of(numeric(4))
    y = 5 * column(points, "A") + 4 * column(points, "A*B") + noise(16)
    kept = np.arange(16) != 6
    sheets = {
        "empty": project_of(study, points, y=np.where(kept, y, np.nan)).worksheet,
        "excluded": replace(project_of(study, points, y=y).worksheet, included=kept),
        "absent": project_of(study, points[kept], y=y[kept]).worksheet,
    }
    found = analyse_effects(study, sheets[how], "y")
    # Draper and Stoneman (1964): fill in the value that makes the highest interaction zero.
    highest = column(points, "A*B*C*D")
    y[6] = -highest[6] * (highest[kept] @ y[kept])
    assert values(found) == approx({label: column(points, label) @ y / 8 for label in values(found)})
    assert len(values(found)) == 14 and active(found) == {"A", "A*B"}
    assert "A*B*C*D" in notes(found) and "correlated" in notes(found)


def test_an_actual_setting_keeps_the_planned_contrasts():
    planned, study = grid(4), study_of(numeric(4))
    actual = planned.copy()
    actual[3, 0] = 0.8
    sheet = replace(project_of(study, actual, y=10 + 3 * actual[:, 0]).worksheet, planned=planned)
    found = values(analyse_effects(study, sheet, "y"))
    assert len(found) == 15 and {label: value for label, value in found.items() if value} == approx({"A": 6})


def test_curvature_is_the_t_test_of_the_centre_against_pure_error():
    corners, centres = noise(8), 3 + noise(4, seed=5)
    found = analysed(study_of(numeric(3)), np.vstack([grid(3), np.zeros((4, 3))]), [*corners, *centres])
    t = (centres.mean() - corners.mean()) / (centres.std(ddof=1) * np.sqrt(1 / 8 + 1 / 4))
    assert (found.curvature.df, found.curvature.p) == approx((3, 2 * stats.t.sf(abs(t), 3)))
    assert values(found)["A"] == approx(grid(3)[:, 0] @ corners / 4) and found.runs == 8


def test_centre_points_do_not_stand_in_for_a_lost_run():
    """Four centre points, less one for their own mean, leave three degrees of freedom."""
    points = np.vstack([grid(3), [[0, 0, -1], [0, 0, 1]] * 2])
    found = analysed(study_of([*numeric("AB"), *numeric("C", [-1, 1])]), points, [np.nan, *noise(11)])
    assert (found.curvature.centre_points, found.curvature.df) == (4, 3)


def test_one_centre_point_is_tested_against_lenths_estimate():
    found = analysed(study_of(numeric(4)), np.vstack([grid(4), np.zeros(4)]), noise(17))
    sigma = found.judgements[0].lenth.pse * np.sqrt(16) / 2
    assert found.curvature.uses_pse and found.curvature.std_error == approx(sigma * np.sqrt(1 + 1 / 16))


def test_blocks_take_their_confounded_contrast_with_them():
    points = grid(4)
    block = (column(points, "A*B*C*D") > 0).astype(int)
    found = analysed(study_of(numeric(4)), points, 100 * block + 5 * points[:, 1] + noise(16), block=block)
    assert len(values(found)) == 14 and active(found) == {"B"}
    assert "cannot be told from the blocks: A*B*C*D" in notes(found)


def test_whole_plot_noise_is_not_mistaken_for_effects():
    points, study = grid(5), study_of([*numeric("ABC", hard_to_change=True), *numeric("DE")])
    plots = np.arange(32) % 8
    y = 10 * noise(8)[plots] + 2 * points[:, 3] + noise(32, seed=4)
    found = analysed(study, points, y, whole_plot=plots)
    whole, sub = found.judgements
    assert {each.label for each in whole.effects} == {"A", "B", "C", "A*B", "A*C", "B*C", "A*B*C"}
    assert len(sub.effects) == 24 and active(found) == {"D"}
    assert len(active(analysed(study, points, y))) > 3


def test_replicated_whole_plots_are_tested_against_their_own_error():
    """In a balanced split-plot, the whole-plot test is the t test on the plots' means."""
    points, plots = np.tile(grid(2)[:, ::-1], (3, 1)), np.arange(12) // 2
    y = 3 * noise(6)[plots] + noise(12, seed=8)
    study = study_of([*numeric("A", hard_to_change=True), *numeric("B")])
    effect = by_label(analysed(study, points, y, whole_plot=plots))["A"]
    means = y.reshape(6, 2).mean(axis=1)
    assert (effect.df, effect.p) == approx((4, stats.ttest_ind(means[::2], means[1::2]).pvalue))


@pytest.mark.parametrize("scaling", ["orthogonal", "none"])
def test_other_designs_give_the_models_standardised_effects(scaling):
    rng = np.random.default_rng(2)
    factors = [{"name": "A", "low": 10, "high": 30}, qualitative("Q", "a", "b", "c")]
    a, q = rng.choice([-1.0, 0, 1], 20), rng.integers(3, size=20)
    y = 3 * a + 4 * (q == 0) + noise(20)
    study = study_of(factors, {"terms": ["A", "Q", "A^2"], "scaling": scaling})
    found = analysed(study, np.column_stack([20 + 10 * a, q]), y)
    levels = [1.0 * (q == level) - (q == 0) for level in (1, 2)]
    peer = sm.OLS(y, sm.add_constant(np.column_stack([a, *levels, a**2]))).fit()
    effects = by_label(found)
    assert list(effects) == ["A", "Q[b]", "Q[c]", "A^2"] and "t tests" in notes(found)
    assert [each.value for each in effects.values()] == approx(2 * peer.params[1:])
    assert [each.standardised for each in effects.values()] == approx(
        peer.tvalues[1:] * 2 * np.median(peer.bse[1:4])
    )
    assert found.term_tests[0].test.p == approx(peer.f_test(np.eye(5)[2:4]).pvalue)


def test_a_searched_design_is_not_taken_for_a_factorial_that_lost_a_run():
    study = study_of(numeric(4), "interaction", design={"runs": 15})
    found = analysed(study, grid(4)[1:], noise(15))
    assert found.kind == "model" and len(values(found)) == 10


def test_a_components_effect_is_the_change_along_its_axis():
    points = np.array([*np.eye(3), *(1 - np.eye(3)) / 2])
    found = analysed(study_of(mixture("ABC")), points, points @ [10, 4, 2])
    assert values(found) == approx({"A": 10 - 3, "B": 4 - 6, "C": 2 - 7})


def test_a_transform_is_applied_and_a_run_that_it_cannot_take_is_named():
    study, points = study_of(numeric(3), responses=[{"name": "y", "transform": "log"}]), grid(3)
    found = analysed(study, points, 10 ** points[:, 2])
    assert found.scale == "log10(y)" and values(found)["C"] == approx(2)
    with pytest.raises(InputError, match="run 1 "):
        analysed(study, points, points[:, 2])


@pytest.mark.parametrize("replicates", [1, 2])
def test_results_without_noise_are_explained(replicates):
    points, study = np.tile(grid(4), (replicates, 1)), study_of(numeric(4))
    found = analysed(study, points, 10.1 + 0.3 * points[:, 0])
    assert active(found) == {"A"} and "exactly zero" in notes(found)
    constant = analysed(study, points, np.full(len(points), 0.1))
    assert not active(constant) and "nothing to test" in notes(constant)


def test_a_few_early_results_are_refused():
    with pytest.raises(InputError, match="only 5 of 16"):
        analysed(study_of(numeric(4), "interaction"), grid(4), [*noise(5), *[np.nan] * 11])


def test_an_effect_is_toggled_through_its_alias_and_no_effect_changes():
    points, y = fraction(), noise(16)
    study = study_of(numeric(7), {"terms": ["C", "E", "C*E"]})
    found = analysed(study, points, y)
    removed = FittedTerms(study, "y", {}).toggled(by_label(found)["A*B"])
    assert removed.response("y").fit_terms == ("C", "E")
    added = FittedTerms(removed, "y", {}).toggled(by_label(found)["A*B"])
    assert added.response("y").fit_terms == ("A", "B", "C", "E", "A*B")
    assert values(analysed(added, points, y)) == values(found)


def test_fitting_the_active_effects_ends_automatic_selection():
    points, study = grid(4), study_of(numeric(4), analysis={"selection": "forward"})
    sheet = project_of(study, points, y=6 * column(points, "B*D") + noise(16)).worksheet
    found, selected = effects_and_selection(study, sheet, "y")
    chosen = FittedTerms(study, "y", selected).only_active(found)
    assert chosen.response("y").fit_terms == ("B", "D", "B*D") and chosen.analysis.selection == "none"


def test_a_table_that_lacks_an_eighth_of_its_rows_keeps_its_interactions():
    points = np.delete(grid(5), [4, 9, 20, 31], axis=0)
    found = analysed(study_of(numeric(5)), points, 5 * column(points, "A*B") + noise(28))
    assert len(values(found)) == 27 and active(found) == {"A*B"}


def test_settings_recorded_as_they_were_reached_keep_all_contrasts():
    points = grid(4) + np.random.default_rng(1).uniform(-0.1, 0.1, (16, 4))
    found = values(analysed(study_of(numeric(4)), points, 10 + 3 * column(points, "A*B")))
    assert len(found) == 15 and {term: value for term, value in found.items() if value} == approx({"A*B": 6})


def test_a_large_offset_turns_no_small_effect_into_zero():
    points = grid(4)
    found = values(analysed(study_of(numeric(4)), points, 1e12 + column(points, "A") / 16))
    assert {term: value for term, value in found.items() if value} == approx({"A": 1 / 8}, rel=0.01)
