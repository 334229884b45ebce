"""Search for the two-level fractions of least aberration and write core/designs/fraction_table.py.

    python tools/make_fraction_table.py [WIDTH]

For each run count, a beam of the WIDTH best designs per number of factors is grown a column at a
time, shrunk a column at a time, and grown again. Doubles of the designs of half the size join the
beam, as the best large fractions are parts of them (Chen and Cheng 2006).
"""

import sys
from pathlib import Path

import numpy as np

from factorwise.core.arrays import Flags
from factorwise.core.designs.contrasts import moments_after, span_of, walsh_columns, word_counts
from factorwise.core.limits import MAX_FACTORS

MOST_FACTORS = {4: 3, 8: 7, 16: 15, 32: 31, 64: 63, 128: MAX_FACTORS, 256: 17}
TABLE = Path(__file__).parents[1] / "core" / "designs" / "fraction_table.py"
HEADER = '''"""The fractions of least aberration. Written by tools/make_fraction_table.py.

By runs and factors: the contrast of each factor after the base factors, as one hexadecimal byte.
"""

# ruff: noqa: E501

ADDED_CONTRASTS = {
'''

# A beam is an array of designs × contrasts that marks the contrasts in each design.
Beams = dict[int, Flags]


def best_distinct(designs: Flags, width: int) -> Flags:
    """The best designs of full rank, one of each set that their projections cannot tell apart."""
    runs = designs.shape[1]
    signs = walsh_columns(runs, range(runs))
    sums = designs @ signs
    spans_all = (sums == sums[:, :1]).sum(axis=1) == 1
    designs, sums = designs[spans_all], sums[spans_all]
    scramble = np.random.default_rng(0).integers(2**20, size=2 * runs + 1).astype(float)
    marks = (scramble[sums.astype(int) + runs] @ signs + 0.5 * designs) * 2
    hashes = ((marks.astype(np.int64) ** 3 % 1_000_000_007) ** 2).sum(axis=1)
    first = np.unique(hashes, return_index=True)[1]
    order = np.lexsort([(sums[first] ** power).sum(axis=1) for power in (7, 6, 5, 4, 3)])
    return np.asarray(designs[first[order[:width]]])


def neighbours(beam: Flags, change: int, most: int) -> Flags:
    """The best designs with one column more (`change` 1) or fewer (-1) than a design of the beam."""
    runs = beam.shape[1]
    signs = walsh_columns(runs, range(runs))
    rows, columns = np.nonzero((beam if change < 0 else ~beam) & (np.arange(runs) > 0))
    moments = moments_after(beam @ signs, change * signs)[:, rows, columns]
    best = np.lexsort(moments[::-1])[:most]
    designs = beam[rows[best]]
    designs[np.arange(len(best)), columns[best]] = change > 0
    return designs


def search(runs: int, halves: Beams, width: int) -> Beams:
    base = runs.bit_length() - 1
    most = min(runs - 1, MOST_FACTORS[runs] + 10)
    beams = {size: np.empty((0, runs), bool) for size in range(base, most + 1)}

    def offer(size: int, designs: Flags) -> None:
        if size in beams:
            beams[size] = best_distinct(np.vstack([beams[size], designs]), width)

    offer(base, np.bitwise_count(np.arange(runs))[None] == 1)
    offer(runs // 2, np.arange(runs)[None] >= runs // 2)
    for size, half in halves.items():
        offer(2 * size, np.hstack([half, half]))
        offer(size + runs // 2, np.hstack([half, np.ones_like(half)]))
    for change in (1, -1, 1, -1):
        for size in list(beams)[::change][:-1]:
            offer(size + change, neighbours(beams[size], change, 30 * width))
    return beams


def added_contrasts(beam: Flags) -> bytes:
    """The best design of a beam by its whole word-length pattern, rewritten on its own base factors."""
    runs = beam.shape[1]
    designs = [np.flatnonzero(design).tolist() for design in beam[:20]]
    best = min(designs, key=lambda design: word_counts(runs, design, min(len(design), 16)))
    products = span_of(best)
    return bytes(sorted(index for index in map(products.index, best) if index.bit_count() > 1))


def main(width: int) -> None:
    lines, beams = [], Beams()
    for runs, most in MOST_FACTORS.items():
        beams = search(runs, beams, width)
        for size in range(runs.bit_length(), most + 1):
            lines.append(f'    ({runs}, {size}): "{added_contrasts(beams[size]).hex()}",\n')
    TABLE.write_text(HEADER + "".join(lines) + "}\n", encoding="utf-8")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
