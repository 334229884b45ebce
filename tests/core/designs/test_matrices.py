import numpy as np
import pytest

from factorwise.core.designs.matrices import conference, hadamard


def test_hadamard_matrices_are_orthogonal_and_normalised():
    for order in (1, 2, *range(4, 92, 4), 96, 100, 104, 128):
        matrix = hadamard(order)
        assert (np.abs(matrix) == 1).all() and (matrix[:, 0] == 1).all()
        assert (matrix.T @ matrix == order * np.eye(order)).all()


def test_conference_matrices_are_orthogonal_with_a_zero_diagonal():
    for order in (*range(4, 22, 2), *range(24, 34, 2), 40, 50, 56, 64, 82):
        matrix = conference(order)
        assert (np.abs(matrix) == 1 - np.eye(order)).all()
        assert (matrix.T @ matrix == (order - 1) * np.eye(order)).all()


@pytest.mark.parametrize(
    ("build", "order"), [(hadamard, 6), (hadamard, 0), (conference, 7), (conference, 22), (conference, 34)]
)
def test_orders_that_cannot_exist_give_none(build, order):
    assert build(order) is None
