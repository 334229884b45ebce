"""The five methods against Kompothekras's (2013) worked example and tables, and against brute force."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import hadamard

from factorwise.core.analysis.effects.calibration import NULL_SAMPLES, null_sizes
from factorwise.core.analysis.effects.comparison import compare_methods
from factorwise.core.analysis.effects.daniel import half_normal_quantiles
from factorwise.core.analysis.effects.lenth import pseudo_standard_error
from factorwise.core.analysis.effects.loughin_noble import critical_p
from factorwise.core.analysis.effects.method import Level, Sample
from factorwise.core.analysis.effects.methods import METHODS
from factorwise.core.messages import InputError
from factorwise.core.progress import Monitor

# The semiconductor yields in standard order. Column j - 1 is the product of the factors in the bits of j.
YIELDS = np.array(
    [
        *(7, 9, 34, 55, 16, 20, 40, 60, 8, 10, 32, 50, 18, 21, 44, 61),
        *(8, 12, 35, 52, 15, 22, 45, 65, 6, 10, 30, 53, 15, 20, 41, 63),
    ]
)
A, B, AB, C, BC, D, DE = (number - 1 for number in (1, 2, 3, 4, 6, 8, 24))
INDIVIDUAL = Level(error_rate="individual")


def sample_of(results):
    columns = hadamard(len(results))[:, 1:].astype(float)
    return Sample(2 * columns.T @ results / len(results), columns)


def judged(name, results=YIELDS, level=None):
    return METHODS[name].judge(sample_of(results), level or Level())


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("unit", [1, 1e-30, 1e30])
def test_every_method_finds_the_published_effects_in_any_unit(name, unit):
    assert np.flatnonzero(judged(name, YIELDS * unit).active).tolist() == [A, B, AB, C]


def test_daniel_matches_table_2_2():
    verdict = judged("daniel")
    assert verdict.scale == verdict.final_scale == 0.8125
    assert verdict.guardrails[:5] == approx([3.351, 3.173, 2.992, 2.807, 2.615], abs=0.02)
    loose = judged("daniel", level=Level(alpha=0.4))
    assert loose.guardrails[:5] == approx([2.372, 2.247, 2.121, 1.991, 1.857], abs=0.01)


def test_half_normal_quantiles_are_the_standard_ones():
    from scipy.stats import halfnorm

    assert half_normal_quantiles(np.array([-3.0, 1.0, 2.0])) == approx(halfnorm.ppf([5 / 6, 1 / 6, 3 / 6]))


def test_lenth_matches_example_2_2_and_table_3_2():
    verdict = judged("lenth")
    assert verdict.pse == 0.65625
    assert [verdict.me / verdict.pse, verdict.sme / verdict.pse] == approx([2.22, 4.22], abs=0.005)
    assert judged("lenth", YIELDS[:16]).critical_eer == approx(4.246, abs=0.04)


@pytest.mark.parametrize("count", [3, 6, 7, 14])
def test_pseudo_standard_error_matches_plain_medians(count):
    sizes = -np.sort(-np.abs(np.random.default_rng(count).standard_cauchy((200, count))))
    plain = [1.5 * np.median(row[row < 3.75 * np.median(row)]) for row in sizes]
    assert pseudo_standard_error(sizes)[:, 0] == approx(plain)


def test_an_effect_between_the_margins_is_possible_until_the_rate_is_individual():
    """2.06 lies between the published ME of 1.46 and SME of 2.77."""
    results = YIELDS + hadamard(32)[:, D + 1] * (1.25 / 2)
    assert abs(sample_of(results).effects[D]) == 2.0625
    strict, loose = judged("lenth", results), judged("lenth", results, INDIVIDUAL)
    assert strict.possible[D] and not strict.active[D] and loose.active[D]


def test_dong_matches_its_definition():
    from scipy.stats import t

    small = np.delete(sample_of(YIELDS).effects, [A, B, AB, C])
    verdict = judged("dong")
    assert verdict.s1**2 == approx(np.mean(small**2))
    assert verdict.limit == approx(verdict.s1 * t.ppf((1 + 0.98 ** (1 / 31)) / 2, 27))
    assert judged("dong", level=Level(alpha=0.2)).limit < 0.9 * verdict.limit


def test_box_meyer_matches_table_2_7():
    assert judged("box-meyer").posterior[[DE, D, BC]] == approx([0.0595, 0.0370, 0.0244], abs=1e-4)


@pytest.mark.parametrize(
    "effects", [[1.0, -0.2, 5.0], [9.0, -4.0, 1.0, 0.5, -0.3, 2.0, 0.1], [1.0, 0, 0, 0, 0]]
)
def test_box_meyer_matches_the_sum_over_all_subsets(effects):
    """Equations (2.11) and (2.12)."""
    squares = np.array(effects) ** 2
    subsets = np.array(list(itertools.product([0, 1], repeat=len(effects))))
    weights = 0.025 ** subsets.sum(axis=1) * (1 - 0.99 * subsets @ squares / squares.sum()) ** (
        -len(effects) / 2
    )
    found = METHODS["box-meyer"].judge(Sample(np.array(effects)), Level())
    assert found.posterior == approx(weights @ subsets / weights.sum(), abs=1e-5)


def test_loughin_noble_matches_the_steps_done_one_by_one():
    rng = np.random.default_rng(4)
    left = rng.normal(size=16) + 0.6 * hadamard(16)[:, 5]
    sample, found, expected = sample_of(left), judged("loughin-noble", left), np.ones(15)
    for step, at in enumerate(sample.order[:8]):
        permuted = rng.permuted(np.tile(left, (10_000, 1)), axis=1)
        largest = np.abs(permuted @ sample.columns / 8).max(axis=1) * np.sqrt(15 / (15 - step))
        expected[at] = 1 - np.mean(largest < abs(sample.effects[at]) - 1e-9) ** ((15 - step) / 15)
        left = left - sample.effects[at] / 2 * sample.columns[:, at]
    assert found.permuted and found.p[sample.order[:8]] == approx(expected[sample.order[:8]], abs=0.03)


def test_loughin_noble_finds_a_huge_effect_in_eight_runs():
    """Permutations could not: 14 * 4! * 4! / 8! = 0.2 of them tie with it."""
    results = np.random.default_rng(4).normal(size=8) + 50 * hadamard(8)[:, 1]
    assert judged("loughin-noble", results).active[0]


@pytest.mark.parametrize(("count", "published"), [(15, (0.042, 0.135, 0.169)), (31, (0.043, 0.158, 0.216))])
def test_loughin_noble_thresholds_match_table_2_5(count, published):
    found = [critical_p(count, level) for level in (Level(), Level(alpha=0.2), INDIVIDUAL)]
    assert found == approx(published, rel=0.08)


def test_simulations_follow_the_seed():
    first = null_sizes(7, 1).copy()
    assert len(first) == NULL_SAMPLES
    assert not np.array_equal(null_sizes(7, 2), first) and np.array_equal(null_sizes(7, 1), first)


def test_power_and_error_rates_match_table_a_2():
    found = compare_methods(16, [1, 1], simulations=3000, level=Level())
    published = {"lenth": 0.3948, "dong": 0.4949, "loughin-noble": 0.4919, "box-meyer": 0.5511}
    assert {name: found.power(name) for name in published} == approx(published, abs=0.035)
    assert [each.eer for each in found.methods.values()] == approx([0.05] * 5, abs=0.015)


def test_individual_rates_are_kept_in_a_plackett_burman_design():
    found = compare_methods(12, [2], simulations=1500, level=INDIVIDUAL)
    assert [each.ier for each in found.methods.values()] == approx([0.05] * 5, abs=0.012)


def test_curves_rise_and_change_no_other_figure():
    plain, curved = (compare_methods(8, [2], simulations=200, level=Level(), curves=c) for c in (False, True))
    for name, each in curved.methods.items():
        assert (curved.power(name), each.eer) == (plain.power(name), plain.methods[name].eer)
        assert each.powers[0] < curved.power(name) < each.powers[-1]


@pytest.mark.parametrize(
    ("runs", "active", "simulations", "named"),
    [(15, [1], 100, "15 runs"), (8, [1] * 8, 100, "1 to 7"), (8, [np.nan], 100, "zero"), (8, [1], 5, "100")],
)
def test_a_comparison_refuses_bad_input(runs, active, simulations, named):
    with pytest.raises(InputError, match=named):
        compare_methods(runs, active, simulations=simulations, level=Level())


def test_a_comparison_can_be_stopped():
    class Impatient(Monitor):
        def should_stop(self):
            return True

    with pytest.raises(InputError, match="stopped"):
        compare_methods(128, [1], simulations=1_000_000, level=Level(), monitor=Impatient())
