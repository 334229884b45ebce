"""Classical designs in blocks and whole plots."""

import itertools
import re

import numpy as np
import pytest
from pytest import approx
from studies import mixture, numeric, qualitative, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.groups import group_sizes, least_whole_plots, suggested_whole_plots
from factorwise.core.designs.run_order import random_run_order
from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model
from factorwise.core.worksheet.runs import Runs


def design_of(family, factors, model="linear", **keys):
    return build_design(study_of(factors, model, design={"type": family, **keys}))


def hard(factors, count):
    return [factor | {"hard_to_change": index < count} for index, factor in enumerate(factors)]


def constant_within(points, groups, longest):
    """How many interactions of 1, 2, … factors do not vary within any group."""

    def is_constant(columns):
        return len(set(zip(groups, np.prod(columns, axis=0), strict=True))) == len(set(groups))

    return [sum(map(is_constant, itertools.combinations(points.T, order))) for order in range(1, longest + 1)]


def is_orthogonal(design, model):
    matrix = design_model(study_of(numeric(design.runs.points.shape[1]), model)).matrix(design.runs.points)
    means = [matrix[design.runs.block == block].mean(axis=0) for block in set(design.runs.block)]
    return np.allclose(means, means[0], atol=1e-6)


@pytest.mark.parametrize(("factors", "blocks"), [(3, 2), (4, 4), (5, 4), (5, 8), (6, 4), (6, 8), (6, 16)])
def test_blocked_factorials_confound_least_of_all_arrangements(factors, blocks):
    """Brute force: the confounded words are the null space of a matrix whose columns are listed."""
    left = factors - blocks.bit_length() + 1
    words = np.array(list(itertools.product((0, 1), repeat=factors)))[1:]
    patterns = []
    for added in itertools.combinations_with_replacement(range(1, 2**left), factors - left):
        columns = [*(1 << bit for bit in range(left)), *added]
        confounded = words[np.bitwise_xor.reduce(words * columns, axis=1) == 0]
        patterns.append(np.bincount(confounded.sum(axis=1), minlength=factors + 1)[1:].tolist())
    runs = design_of("full-factorial", numeric(factors), blocks=blocks).runs
    assert constant_within(runs.points, runs.block, factors) == min(patterns)


def test_blocks_spare_the_terms_of_the_model_and_say_what_they_confound():
    pairs = ["A*B", "A*C", "A*D", "B*D", "C*D"]
    design = design_of("full-factorial", numeric(4), {"terms": [*"ABCD", *pairs]}, blocks=4)
    assert design.details.confounded[0] == "B*C" and "are orthogonal to the model" in str(design.notes[-1])
    with pytest.raises(InputError, match="confounded with"):
        design_of("full-factorial", numeric(3), "interaction", blocks=4)


def test_blocks_are_irregular_where_every_regular_choice_loses_a_term():
    # Any four regular blocks of a 2^4 factorial are confounded with a two-factor interaction.
    design = design_of("full-factorial", numeric(4), "interaction", blocks=4)
    blocks = np.eye(4)[design.runs.block]
    matrix = design_model(design.study).matrix(design.runs.points)
    assert np.linalg.matrix_rank(np.hstack([blocks, matrix[:, 1:]])) == 14
    assert not (blocks.T @ design.runs.points).any() and set(blocks.sum(axis=0)) == {4}


@pytest.mark.parametrize(("sizes", "centres"), [([5, 4, 4], 1), ([4, 5, 4], 1), ([7, 7], 2), ([8, 6], 2)])
def test_block_sizes_of_definitive_screening_may_count_its_centre_runs(sizes, centres):
    runs = design_of("definitive-screening", numeric(6), blocks=sizes, center_points=centres).runs
    assert np.bincount(runs.block).tolist() == sizes
    assert not (np.eye(len(sizes))[runs.block].T @ runs.points).any()


def test_a_fraction_gives_way_to_one_that_can_be_blocked():
    # Pairs of runs must be mirror images, which the fraction of resolution V does not hold.
    design = design_of("fractional-factorial", numeric(5), runs=16, blocks=8)
    assert design.details.resolution == 4 and is_orthogonal(design, "linear")


@pytest.mark.parametrize(
    ("family", "factors", "blocks"),
    [
        ("full-factorial", 3, 3),
        ("full-factorial", 4, 9),
        ("box-behnken", 4, 3),
        ("box-behnken", 5, 2),
        ("box-behnken", 6, 2),
        ("box-behnken", 7, 2),
    ],
)
def test_the_known_orthogonal_blocks_are_found(family, factors, blocks):
    """Box and Behnken (1960) give these; the factorials confound parts of three-factor interactions."""
    assert is_orthogonal(
        design_of(family, numeric(factors), "quadratic", blocks=blocks, center_points=blocks), "quadratic"
    )


def test_the_star_distance_in_the_note_makes_composite_blocks_orthogonal():
    keys = {"blocks": 3, "center_points": 6}
    design = design_of("central-composite", numeric(3), "quadratic", **keys)
    alpha = float(re.search(r"\d\.\d+", str(design.notes[0]))[0])
    # Box and Hunter (1957): blocks of 6, 6 and 8 runs, and 1.633.
    assert np.bincount(design.runs.block).tolist() == [6, 6, 8] and alpha == approx(1.633, abs=1e-3)
    assert "not to all" in str(design.notes[-1]) and not is_orthogonal(design, "quadratic")
    design = design_of("central-composite", numeric(3), "quadratic", alpha=alpha, **keys)
    assert is_orthogonal(design, "quadratic") and "orthogonal to the model" in str(design.notes[-1])


def test_definitive_screening_blocks_hold_mirrored_pairs_and_a_centre_each():
    design = design_of("definitive-screening", numeric(6), blocks=3, center_points=3)
    assert np.bincount(design.runs.block).tolist() == [5, 5, 5] and is_orthogonal(design, "linear")
    with pytest.raises(InputError, match="pairs"):
        design_of("definitive-screening", numeric(6), blocks=[5, 7])


@pytest.mark.parametrize(("hard_factors", "plots"), [(1, 3), (2, 9)])
def test_definitive_screening_takes_the_fewest_whole_plots(hard_factors, plots):
    """Juslin (2022), tables 5.2 and 5.3."""
    runs = design_of("definitive-screening", hard(numeric(8), hard_factors)).runs
    assert len(runs) == 17 and len(set(runs.whole_plot)) == plots


def test_a_factorial_split_plot_gets_spare_plots_and_splits_on_the_longest_word():
    design = design_of("full-factorial", hard(numeric(5), 1), "interaction")
    assert np.bincount(design.runs.whole_plot).tolist() == [8] * 4
    assert constant_within(design.runs.points, design.runs.whole_plot, 5) == [1, 0, 0, 1, 1]


def test_a_fractional_split_plot_has_the_least_aberration_that_its_plots_allow():
    # Three hard factors in four plots force C = AB; the best second word has four letters or more.
    design = design_of("fractional-factorial", hard(numeric(6), 3), runs=16, whole_plots=4)
    assert design.details.word_counts == (1, 1, 1, 0)
    assert constant_within(design.runs.points, design.runs.whole_plot, 1) == [3]


def test_mixed_levels_are_divided_into_more_whole_plots_on_request():
    factors = hard([qualitative("P", *"abc"), *numeric(3)], 1)
    runs = design_of("full-factorial", factors, whole_plots=6).runs
    assert np.bincount(runs.whole_plot).tolist() == [4] * 6
    assert all(not runs.points[runs.whole_plot == plot, 1:].sum(axis=0).any() for plot in range(6))
    with pytest.raises(InputError, match="at least 3 whole plots"):
        design_of("full-factorial", factors, whole_plots=2)


def test_centre_points_share_out_over_blocks_and_never_disturb_a_whole_plot():
    runs = design_of("full-factorial", numeric(3), blocks=2, center_points=4).runs
    assert runs.block[8:].tolist() == [0, 1, 0, 1]
    design = design_of("full-factorial", hard(numeric(3), 1), whole_plots=4, center_points=2)
    assert design.runs.whole_plot[8:].tolist() == [4, 4] and "5 whole plots" in str(design.notes[0])
    runs = design_of(
        "full-factorial", hard([qualitative("P", "a", "b"), *numeric(3)], 1), whole_plots=4, center_points=4
    ).runs
    assert np.bincount(runs.whole_plot).tolist() == [5] * 4


def test_replicates_have_their_own_groups():
    assert (
        design_of("full-factorial", numeric(2), blocks=1, replicates=2).runs.block.tolist()
        == [0] * 4 + [1] * 4
    )
    assert (
        len(
            set(design_of("full-factorial", hard(numeric(2), 1), whole_plots=2, replicates=3).runs.whole_plot)
        )
        == 6
    )


@pytest.mark.parametrize(
    ("factors", "model", "least"),
    [
        (hard(numeric(3), 2), "quadratic", 6),
        (hard([qualitative("P", *"abcd"), *numeric(2)], 2), "interaction", 8),
        (hard(numeric("Z") + mixture("ABC"), 1), "quadratic", 3),
        (hard(mixture("ABC") + numeric("Z"), 3), "quadratic", 6),
    ],
)
def test_the_least_whole_plots_are_the_parameters_of_the_hard_factors(factors, model, least):
    study = study_of(factors, model, design={"runs": 36})
    assert least_whole_plots(study) == least and least + 2 <= suggested_whole_plots(study) <= least + 5


def test_fixed_blocks_take_whole_plots_too():
    assert least_whole_plots(study_of(hard(numeric(3), 1), "quadratic", design={"blocks": 4})) == 3 + 3


def test_group_sizes_are_even_or_as_listed():
    assert group_sizes(3, 11) == (4, 4, 3) and group_sizes((2, 9), 11) == (2, 9)
    for spec in (12, (5, 5)):
        with pytest.raises(InputError, match="11 runs"):
            group_sizes(spec, 11)


def test_run_order_is_uniform_between_and_within_whole_plots():
    runs, rng = Runs(np.zeros((6, 1)), whole_plot=np.array([0, 1, 2, 0, 1, 2])), np.random.default_rng(1)
    orders, counts = np.unique(
        [random_run_order(runs, rng) for _ in range(4_800)], axis=0, return_counts=True
    )
    # 3! orders of the plots times 2 within each.
    assert len(orders) == 48 and counts.min() > 65 and (np.abs(orders[:, :3] - orders[:, 3:]) == 1).all()


@pytest.mark.parametrize(("first", "levels"), [(numeric("H")[0], 2), (qualitative("H", "a", "b", "c"), 3)])
@pytest.mark.parametrize("runs", [16, 20, 25])
def test_suggested_whole_plots_can_hold_the_hard_levels_equally_often(first, levels, runs):
    study = study_of(hard([first, *numeric(3)], 1), design={"runs": runs})
    assert suggested_whole_plots(study) % levels == 0
