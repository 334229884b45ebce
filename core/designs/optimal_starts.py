"""Known structures as starts for the search, which would not find them by itself."""

from itertools import product

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.matrices import conference, hadamard
from factorwise.core.model.observations import run_model
from factorwise.core.study.study import Study
from factorwise.core.study.terms import Term

# A structure is tried if its size is within this factor of the run count, or if copies of it are.
_REACH = 1.5
_MOST_STARTS = 3
_PRIMES = (3, 5, 7, 11, 13)


def constructed_starts(study: Study, runs: int) -> tuple[Floats, ...]:
    """Designs with settings coded from 0 to 1 and about this many runs, the nearest in size first."""
    terms = {term for model in run_model(study).models for term in model.terms}
    columns = [index for index, factor in enumerate(study.factors) if factor.is_designed]
    if not all(term.is_monomial for term in terms):
        return ()
    levels = {_levels_needed(study, index, terms) for index in columns}
    order = max(len(term.powers) for term in terms)
    starts = []
    for structure in _structures(levels, order, len(columns), runs):
        copies = np.tile(structure, (max(round(runs / len(structure)), 1), 1))
        if runs / _REACH <= len(copies) <= runs * _REACH:
            starts.append(np.zeros((len(copies), len(study.factors))))
            starts[-1][:, columns] = copies[:, : len(columns)]
    return tuple(sorted(starts, key=lambda start: abs(len(start) - runs))[:_MOST_STARTS])


def _levels_needed(study: Study, index: int, terms: set[Term]) -> int:
    factor = study.factors[index]
    return len(factor.labels) or 1 + max(1, *(dict(term.powers).get(factor.name, 1) for term in terms))


def _structures(levels: set[int], order: int, factors: int, runs: int) -> list[Floats]:
    found: list[Floats | None] = []
    if levels == {2} and order <= 1:
        least = 4 * (factors // 4 + 1)
        sizes = (
            {max(4 * (runs // 4), least), max(4 * (runs // 4 + 1), least)} if runs <= 4 * least else {least}
        )
        sizes |= {size for size in range(least, 2 * least + 1, 4) if runs % size <= 1}
        found += [(each[:, 1:] + 1) / 2 for each in map(hadamard, sorted(sizes)) if each is not None]
    elif levels == {2}:
        smallest = resolution_five(factors, int(runs * _REACH))
        found += [smallest, shortened_nordstrom_robinson() if 12 <= factors <= 15 else None]
    elif order <= 1 and len(levels) == 1 and (count := min(levels)) in _PRIMES:
        found.append(rao_hamming(count, factors) / (count - 1))
        matrix = conference(factors + factors % 2) if count == 3 and factors > 2 else None
        found.append(None if matrix is None else (np.vstack([matrix, -matrix, 0 * matrix[:1]]) + 1) / 2)
    return [each for each in found if each is not None]


def resolution_five(factors: int, most_runs: int) -> Floats | None:
    """A regular fraction of zeros and ones: each contrast is the first that is no product of three others.

    These lexicodes (Conway and Sloane 1986) hold 8 factors in 64 runs, 11 in 128, 17 in 256 and 21 in 512.
    """
    contrasts: list[int] = []
    products: list[set[int]] = [{0}, {0}, {0}, {0}]
    for contrast in range(1, most_runs):
        if contrast not in products[3] and len(contrasts) < factors:
            contrasts.append(contrast)
            for size in (3, 2, 1):
                products[size] |= {contrast ^ other for other in products[size - 1]}
    if len(contrasts) < factors:
        return None
    masked = np.arange(1 << contrasts[-1].bit_length())[:, None] & np.array(contrasts)
    return np.asarray(np.bitwise_count(masked) % 2, float)


def shortened_nordstrom_robinson() -> Floats:
    """15 factors at strength four in 128 runs, from the Gray map of the octacode (Hammons et al. 1994)."""
    cyclic = np.array([np.roll([3, 1, 2, 1, 0, 0, 0], shift) for shift in range(4)])
    generator = np.column_stack([-cyclic.sum(axis=1), cyclic])
    words = np.array(list(product(range(4), repeat=4))) @ generator % 4
    bits = np.array([[0.0, 0], [0, 1], [1, 1], [1, 0]])[words].reshape(len(words), -1)
    return np.asarray(bits[bits[:, 0] == 0, 1:])


def rao_hamming(prime: int, factors: int) -> Ints:
    """The smallest orthogonal array of strength two whose runs are a power of the prime."""
    power = next(power for power in range(1, 20) if (prime**power - 1) // (prime - 1) >= factors)
    vectors = np.array(list(product(range(prime), repeat=power)))
    leading = vectors[np.arange(len(vectors)), (vectors != 0).argmax(axis=1)]
    return np.asarray(vectors @ vectors[leading == 1][:factors].T % prime)
