"""The contrasts and alias chains of a full factorial or regular fraction, read from its runs.

Over the field of two elements the runs span a space of 2^r cells. Each factor is a code of r bits,
and a product of factors has the exclusive or of their codes.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.limits import MAX_TERMS

LONGEST_ALIAS = 3
_MOST_BASIC_FACTORS = MAX_TERMS.bit_length()

# A product of factors, as the numbers of their columns.
Word = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Fraction:
    """`codes` has an entry per factor. `replicates` counts the runs in each cell, empty ones too."""

    codes: tuple[int, ...]
    replicates: Ints

    @property
    def irregularity(self) -> int:
        """How many runs are lacking or surplus, against equal replication of every cell."""
        return int(np.abs(self.replicates - max(int(np.median(self.replicates)), 1)).sum())

    @property
    def coverage(self) -> float:
        return np.count_nonzero(self.replicates) / len(self.replicates)

    def names(self) -> dict[int, Word]:
        """The shortest word for each code, the first in factor order on a tie; short ones first."""
        words: dict[int, Word] = {0: ()}
        latest = dict(words)
        while latest:
            longer: dict[int, Word] = {}
            for code, word in latest.items():
                for factor in range(word[-1] + 1 if word else 0, len(self.codes)):
                    if code ^ self.codes[factor] not in words:
                        longer.setdefault(code ^ self.codes[factor], (*word, factor))
            words |= longer
            latest = longer
        del words[0]
        return words

    def short_words(self) -> dict[int, list[Word]]:
        """All words of up to three factors, by code."""
        chains: dict[int, list[Word]] = {}
        for length in range(1, LONGEST_ALIAS + 1):
            for word in combinations(range(len(self.codes)), length):
                code = 0
                for factor in word:
                    code ^= self.codes[factor]
                chains.setdefault(code, []).append(word)
        return chains


def fraction_of(signs: Floats) -> Fraction | None:
    """The smallest regular fraction that holds these runs; None if it has more contrasts than a model may."""
    changed = signs != signs[0]
    basis: list[tuple[int, int]] = []
    basic: list[int] = []
    codes = []
    for factor, column in enumerate(changed.T):
        rest, code = int.from_bytes(np.packbits(column).tobytes()), 0
        for vector, its_code in basis:
            if rest ^ vector < rest:
                rest, code = rest ^ vector, code ^ its_code
        if rest:
            if len(basic) == _MOST_BASIC_FACTORS:
                return None
            basis.append((rest, code | 1 << len(basic)))
            code = 1 << len(basic)
            basic.append(factor)
        codes.append(code)
    cells = changed[:, basic] @ (1 << np.arange(len(basic)))
    return Fraction(tuple(codes), np.bincount(cells, minlength=1 << len(basic)))
