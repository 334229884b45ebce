import itertools

import numpy as np
import pytest
from studies import numeric, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.contrasts import word_counts
from factorwise.core.designs.fractions import best_fraction, parse_generators, smallest_fraction
from factorwise.core.messages import InputError

# Words of 3, 4 and 5 letters in the catalogues of Chen, Sun and Wu (1993), Block and Mee (2005) and
# Xu (2009), as the Python package process-improve quotes them.
PUBLISHED = {
    32: {9: (0, 6, 8), 12: (0, 38, 0), 17: (8, 140, 112), 21: (40, 220, 641), 25: (76, 442, 1656)},
    64: {
        13: (0, 14, 28),
        17: (0, 59, 108),
        20: (0, 125, 256),
        21: (0, 204, 0),
        26: (0, 515, 0),
        43: (176, 2145, 14960),
    },
    128: {
        15: (0, 7, 32),
        21: (0, 51, 200),
        25: (0, 124, 482),
        29: (0, 266, 945),
        33: (0, 518, 1543),
        40: (0, 1190, 4096),
        45: (0, 2430, 0),
    },
}


def fraction_of(factors, model="linear", **keys):
    return build_design(study_of(numeric(factors), model, design={"type": "fractional-factorial", **keys}))


def counted_words(matrix, longest):
    subsets = (itertools.combinations(matrix.T, length) for length in range(1, longest + 1))
    return tuple(sum(abs(np.prod(columns, axis=0).mean()) == 1 for columns in each) for each in subsets)


def test_word_counts_agree_with_multiplying_columns():
    fraction = best_fraction(10, 32)
    assert word_counts(32, fraction.contrasts, 10) == counted_words(fraction.matrix(), 10)


def test_sixteen_run_fractions_are_the_best_of_all():
    added = [contrast for contrast in range(16) if contrast.bit_count() > 1]
    for factors in range(5, 16):
        every = (
            word_counts(16, (1, 2, 4, 8, *each), 6) for each in itertools.combinations(added, factors - 4)
        )
        assert word_counts(16, best_fraction(factors, 16).contrasts, 6) == min(every)


@pytest.mark.parametrize("runs", PUBLISHED)
def test_larger_fractions_have_the_published_patterns(runs):
    for factors, pattern in PUBLISHED[runs].items():
        assert word_counts(runs, best_fraction(factors, runs).contrasts, 5) == (0, 0, *pattern)


def test_every_size_up_to_128_runs_is_an_orthogonal_array_without_repeats():
    for runs in (4, 8, 16, 32, 64, 128):
        for factors in range(runs.bit_length() - 1, min(runs, 101)):
            matrix = best_fraction(factors, runs).matrix()
            assert (matrix.T @ matrix == runs * np.eye(factors)).all() and len(
                np.unique(matrix, axis=0)
            ) == runs


@pytest.mark.parametrize(
    ("resolution", "most"), [(3, {8: 7, 64: 63}), (4, {16: 8, 64: 32}), (5, {16: 5, 32: 6, 64: 8, 128: 11})]
)
def test_smallest_fractions_meet_the_known_limits(resolution, most):
    """At most runs - 1 factors for III, runs/2 for IV, and for V the longest codes of distance 5."""
    for runs, factors in most.items():
        assert smallest_fraction(factors, resolution).runs == runs
        assert smallest_fraction(factors + 1, resolution).runs == 2 * runs


def test_generators_set_the_columns_and_the_signed_alias_table():
    design = fraction_of(5, generators=["D = A*B", "E = -A*C"])
    a, b, c, d, e = design.runs.points.T
    assert (d == a * b).all() and (e == -a * c).all() and design.details.resolution == 3
    # By hand, from I = ABD = -ACE = -BCDE.
    assert (
        design.details.aliases[0] == ("A", "B*D", "-C*E")
        and ("B*C", "-D*E", "-A*B*E", "A*C*D") in design.details.aliases
    )
    assert design.details.generators == ("D = A*B", "E = -A*C") and design.details.word_counts == (2, 1, 0, 0)


def test_a_fold_over_mirrors_the_runs_and_states_its_own_generators():
    design = fraction_of(5, generators=["D = A*B", "E = -A*C"], foldover=True)
    points = design.runs.points
    assert (points[8:] == -points[:8]).all() and counted_words(points, 4) == (0, 0, 0, 1)
    assert design.details.generators == ("E = -B*C*D",) and design.details.resolution == 4
    assert "only repeats" in str(fraction_of(4, runs=8, foldover=True).notes[0])


def test_without_a_size_the_model_sets_the_resolution():
    assert [len(fraction_of(6, model).runs) for model in ("linear", "interaction")] == [8, 32]


@pytest.mark.parametrize(
    ("generators", "named"),
    [
        (["D = A*X"], "'X'"),
        (["D = A + B"], "product"),
        (["D = A"], "equal"),
        (["D = A*B", "D = A*C"], "in use"),
        (["D = A*C", "C = A*B"], "in use"),
    ],
)
def test_faulty_generators_name_the_cause(generators, named):
    with pytest.raises(InputError, match=named):
        parse_generators(generators, "ABCD")


def test_an_impossible_size_lists_the_possible_ones():
    with pytest.raises(InputError, match="8, 16, 32"):
        fraction_of(5, runs=12)
    with pytest.raises(InputError, match="resolution 4, not 5"):
        fraction_of(7, runs=16, resolution=5)
