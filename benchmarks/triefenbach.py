"""Triefenbach's (2008) tables 3.1 and 3.2 for every named algorithm.

python benchmarks/triefenbach.py [--write]

Each cell is the best log10 det X'X of ten designs and the mean time of one.
"""

import sys
import time

from search_tables import log10_det, table_text, two_level_study, write_table

from factorwise.core.designs.build import build_design
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.restarts import ITERATIONS

# The thesis gives no run counts; these are the ones that its determinants fit.
SIZES = ((5, 20), (7, 35), (9, 52))
DESIGNS = 10
POTENTIALS: tuple[str | tuple[()], ...] = ((), "auto")
PUBLISHED_BEST = {"Table 3.1": (20.47, 43.74, 75.36), "Table 3.2": (19.46, 43.41, 74.77)}


def cell(factors: int, runs: int, algorithm: str, potential: str | tuple[()]) -> str:
    once = {"effort": "quick"} if algorithm == "auto" else {"repetitions": 1}
    studies = [
        two_level_study(factors, runs, potential, algorithm=algorithm, seed=seed, **once)
        for seed in range(DESIGNS)
    ]
    began = time.perf_counter()
    designs = [build_design(study) for study in studies]
    milliseconds = 1000 * (time.perf_counter() - began) / DESIGNS
    return f"{max(log10_det(studies[0], design.runs) for design in designs):.2f} ({milliseconds:.0f} ms)"


def main() -> None:
    header = ["Algorithm", *(f"{factors} factors, {runs} runs" for factors, runs in SIZES)]
    for (heading, published), potential in zip(PUBLISHED_BEST.items(), POTENTIALS, strict=True):
        rows = [
            [str(ALGORITHMS[name].title), *(cell(*size, name, potential) for size in SIZES)]
            for name in (*ITERATIONS, "coordinate-exchange", "auto")
        ]
        table = table_text(header, [*rows, ["Best in the thesis", *map(str, published)]])
        print(f"{heading}\n{table}", flush=True)
        if "--write" in sys.argv:
            write_table(heading, table)


if __name__ == "__main__":
    main()
