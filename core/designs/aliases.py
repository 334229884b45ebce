"""The alias table of a regular fraction."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import xor

from factorwise.core.designs.contrasts import span_of, word_counts
from factorwise.core.designs.details import FractionDetails
from factorwise.core.designs.fractions import Fraction

# With more factors, three-factor interactions would swamp the table.
_MOST_FOR_TRIPLES = 12
_MOST_CONFOUNDED = 200


def fraction_details(
    fraction: Fraction, names: Sequence[str], grouping: Sequence[int] = ()
) -> FractionDetails:
    """`grouping` are the contrasts whose signs define the blocks or whole plots."""
    chains: dict[int, list[tuple[int, int, str]]] = defaultdict(list)
    longest = 3 if len(names) <= _MOST_FOR_TRIPLES else 2
    for contrast, order, sign, label in _effects(fraction, names, longest):
        chains[contrast].append((order, sign, label))
    aliases = tuple(
        tuple(label if sign == chain[0][1] else f"-{label}" for _, sign, label in chain)
        for chain in chains.values()
        if len(chain) > 1 and chain[0][0] < 3
    )
    return FractionDetails(
        fraction.generators(names),
        fraction.resolution,
        word_counts(fraction.runs, fraction.contrasts, 6)[2:],
        aliases,
        _confounded(fraction, names, grouping),
    )


def _confounded(fraction: Fraction, names: Sequence[str], grouping: Sequence[int]) -> tuple[str, ...]:
    """Every two-factor interaction between the groups, and else the shortest name of each such contrast."""
    between = set(span_of(grouping)) - {0}
    unnamed, labels = set(between), []
    for contrast, order, _, label in _effects(fraction, names, len(names) if len(names) < 15 else 3):
        if order > 2 and not unnamed:
            break
        if contrast in (between if order == 2 else unnamed) and order > 1:
            labels.append(label)
        unnamed.discard(contrast)
    return tuple(labels[:_MOST_CONFOUNDED])


def _effects(fraction: Fraction, names: Sequence[str], longest: int) -> Iterator[tuple[int, int, int, str]]:
    for order in range(1, longest + 1):
        for factors in combinations(range(len(names)), order):
            contrast = reduce(xor, (fraction.contrasts[at] for at in factors))
            sign = math.prod(fraction.signs[at] for at in factors)
            yield contrast, order, sign, "*".join(names[at] for at in factors)
