"""The contrasts of a two-level factorial as whole numbers: bit i stands for base factor i.

The product of two contrasts is then their exclusive or.
"""

from collections.abc import Sequence
from math import comb

import numpy as np

from factorwise.core.arrays import Floats, Ints


def walsh_columns(runs: int, contrasts: Sequence[int] | Ints) -> Floats:
    """Each contrast's signs in standard order, up to a sign for the whole column."""
    shared = np.arange(runs)[:, None] & np.asarray(contrasts, np.intp)
    return np.where(np.bitwise_count(shared) % 2, -1.0, 1.0)


def span_of(contrasts: Sequence[int]) -> list[int]:
    """All products of the contrasts. Bit i of a product's index says if it has the i-th independent one."""
    products = [0]
    for contrast in contrasts:
        if contrast not in products:
            products += [product ^ contrast for product in products]
    return products


def word_counts(runs: int, contrasts: Sequence[int], longest: int) -> tuple[int, ...]:
    """How many defining words have 1, 2, … letters, by the identities of MacWilliams (1963)."""
    size = len(contrasts)
    weights = np.bincount((walsh_columns(runs, contrasts) < 0).sum(axis=1)).tolist()

    def krawtchouk(length: int, weight: int) -> int:
        return sum((-1) ** j * comb(weight, j) * comb(size - weight, length - j) for j in range(length + 1))

    return tuple(
        sum(count * krawtchouk(length, weight) for weight, count in enumerate(weights) if count) // runs
        for length in range(1, longest + 1)
    )


def moments_after(sums: Floats, columns: Floats, powers: Sequence[int] = (3, 4, 5, 6)) -> Floats:
    """Power moments of row sums once a column of signs is added: an array of powers × designs × columns.

    The design whose moments are least, power by power, has minimum aberration (Xu 2003).
    """
    moments = []
    for power in powers:
        up, down = (sums + 1) ** power, (sums - 1) ** power
        moments.append(((up + down).sum(axis=-1, keepdims=True) + (up - down) @ columns) / 2)
    return np.array(moments)
