"""Hadamard and conference matrices, by Paley's (1933) constructions and by doubling."""

from itertools import product

import numpy as np

from factorwise.core.arrays import Floats, Ints


def hadamard(order: int) -> Floats | None:
    """H with entries ±1, H'H = order · I and a first column of ones.

    None where no construction here applies: the first such multiples of 4 are 92 and 116.
    """
    if order == 1:
        return np.ones((1, 1))
    if order < 1 or (order % 4 and order != 2):
        return None
    if (skew := _paley(order)) is not None and order > 2:
        matrix = skew + np.eye(order)
    elif order % 8 and (symmetric := _paley(order // 2)) is not None:
        matrix = np.kron(symmetric, [[1, 1], [1, -1]]) + np.kron(np.eye(order // 2), [[1, -1], [-1, -1]])
    elif (half := hadamard(order // 2)) is not None:
        # In this order the columns after the first begin with a fold-over, of resolution IV.
        matrix = np.block([[half[:, :1], half, half[:, 1:]], [half[:, :1], -half, half[:, 1:]]])
    else:
        return None
    return np.asarray(matrix * matrix[:, :1])


def conference(order: int) -> Floats | None:
    """C with a zero diagonal, ±1 elsewhere and C'C = (order - 1) · I.

    None where none exists (odd orders, 22, 34, 58) or no construction here applies (36, 46, 52).
    """
    if (matrix := _paley(order)) is not None:
        return matrix
    if order % 8 or order < 8 or (skew := conference(order // 2)) is None:
        return None
    identity = np.eye(order // 2)
    return np.block([[skew, skew + identity], [skew - identity, -skew]])


def _paley(order: int) -> Floats | None:
    """The conference matrix from the field of order - 1 elements: skew if 4 divides `order`."""
    size = order - 1
    prime = next((divisor for divisor in range(2, size + 1) if size % divisor == 0), 2)
    degree = next((power for power in range(1, size) if prime**power >= size), 0)
    if prime == 2 or prime**degree != size:
        return None
    places = prime ** np.arange(degree)
    digits = np.arange(size)[:, None] // places % prime
    character = np.full(size, -1.0)
    character[_squares(prime, degree) @ places] = 1.0
    character[0] = 0.0
    matrix = np.ones((order, order))
    matrix[1:, 1:] = character[(digits[None] - digits[:, None]) % prime @ places]
    matrix[1:, 0] = 1.0 if order % 4 else -1.0
    matrix[0, 0] = 0.0
    return matrix


def _squares(prime: int, degree: int) -> Ints:
    """The non-zero squares of a finite field as polynomials: the even powers of a primitive element."""
    one = (1, *[0] * (degree - 1))
    for rule in product(range(prime), repeat=degree):
        powers, element = {one: None}, one
        while True:
            shifted = zip((0, *element[:-1]), rule, strict=True)
            element = tuple((lower + element[-1] * weight) % prime for lower, weight in shifted)
            if element in powers:
                break
            powers[element] = None
        if element == one and len(powers) == prime**degree - 1:
            return np.array(list(powers)[::2])
    raise AssertionError("every finite field has a primitive element")
