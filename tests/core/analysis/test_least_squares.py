from fractions import Fraction

import numpy as np
from pytest import approx

from factorwise.core.analysis.least_squares import independent_columns, least_squares


def exact_solution(x, y):
    """The normal equations in rational arithmetic."""
    rows = np.vectorize(Fraction)(np.column_stack([x, y]))
    table = rows[:, :-1].T @ rows
    for pivot in range(len(table)):
        table[pivot] /= table[pivot, pivot]
        for other in set(range(len(table))) - {pivot}:
            table[other] -= table[other, pivot] * table[pivot]
    return table[:, -1].astype(float)


def test_an_ill_conditioned_polynomial_matches_rational_arithmetic():
    x = np.vander(np.linspace(-9, -3, 30), 10, increasing=True)
    y = np.random.default_rng(1).normal(size=30)
    has_extended_precision = np.finfo(np.longdouble).eps < 1e-18
    assert independent_columns(x).all()
    expected = approx(exact_solution(x, y), rel=1e-10 if has_extended_precision else 1e-5)
    assert least_squares(x, y).coefficients == expected


def test_dependent_columns_are_found_in_order_at_any_scale():
    a, b, c = np.random.default_rng(2).normal(size=(3, 5))
    x = np.column_stack([a * 1e-30, 3 * a, 0 * a, b * 1e40, a - b, c])
    assert independent_columns(x).tolist() == [True, False, False, True, False, True]


def test_no_more_columns_are_kept_than_there_are_rows():
    assert independent_columns(np.random.default_rng(3).normal(size=(3, 5))).tolist() == [1, 1, 1, 0, 0]


def test_faint_noise_on_a_large_level_is_not_an_exact_fit():
    x = np.column_stack([np.ones(6), np.arange(6) / 7])
    assert least_squares(x, x @ [1e6, 0.3]).is_exact
    assert not least_squares(x, x @ [1e6, 0.3] + 1e-6 * (-1) ** np.arange(6)).is_exact
