"""Writes the worked examples whose results are simulated: python tools/simulate_examples.py [FOLDER]"""

import csv
import itertools
import sys
import tomllib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.study.mapping import study_from_mapping

EXAMPLES = Path(__file__).parents[1] / "resources" / "examples"

REACTION = """\
# The results in reaction.csv are simulated by tools/simulate_examples.py.
title = "Reaction with two goals (simulated data)"
objective = "optimization"

[[factors]]
name = "Temperature"
unit = "°C"
low = 60
high = 100
precision = 1
tolerance = 1.5

[[factors]]
name = "Time"
unit = "min"
low = 30
high = 120
precision = 5
tolerance = 2

[[factors]]
name = "Catalyst"
unit = "mol%"
low = 0.5
high = 2.5
precision = 0.1
tolerance = 0.05

[[responses]]
name = "Yield"
unit = "%"
goal = "maximize"
min = 80
max = 86

[[responses]]
name = "Impurity"
unit = "%"
goal = "minimize"
min = 0.8
max = 1.5
transform = "log"

[model]
type = "quadratic"

[design]
type = "central-composite"
center_points = 4
"""

COATING = """\
# The results in coating.csv are simulated by tools/simulate_examples.py.
title = "Coating recipe (simulated data)"
objective = "optimization"
mixture_total = 100
constraints = ["Pigment <= 0.8*Binder"]

[[factors]]
name = "Binder"
type = "mixture"
unit = "%"
low = 25
high = 60
precision = 0.5
tolerance = 0.5

[[factors]]
name = "Pigment"
type = "mixture"
unit = "%"
low = 10
high = 35
precision = 0.5
tolerance = 0.5

[[factors]]
name = "Solvent"
type = "mixture"
unit = "%"
low = 15
high = 55
precision = 0.5
tolerance = 0.5

[[responses]]
name = "Opacity"
unit = "%"
goal = "maximize"
min = 84
max = 94

[[responses]]
name = "Viscosity"
unit = "mPa·s"
goal = "target"
min = 500
target = 800
max = 1400
transform = "log"

[model]
type = "quadratic"

[design]
type = "optimal"
criterion = "I"
runs = 16
"""


def reaction(rng: np.random.Generator) -> tuple[Points, dict[str, Floats]]:
    """A face-centred composite. Heat raises the yield up to a point, and the impurity without end."""
    cube = np.array(list(itertools.product((-1, 1), repeat=3)))[:, ::-1]
    scaled = np.vstack([cube, np.kron(np.eye(3), [[-1], [1]]), np.zeros((4, 3))])
    heat, time, catalyst = scaled.T
    gain = 6.5 * heat + 4 * time + 3 * catalyst - 3.5 * heat * time + 1.2 * time * catalyst
    product = 84 + gain - 6 * heat**2 - 3 * time**2 - 3.5 * catalyst**2
    log_impurity = 0.1 + 0.3 * heat + 0.13 * time - 0.06 * catalyst + 0.06 * heat * time + 0.05 * heat**2
    return scaled * (20, 45, 1) + (80, 75, 1.5), {
        "Yield": (product + rng.normal(0, 0.9, len(scaled))).round(1),
        "Impurity": (10 ** (log_impurity + rng.normal(0, 0.025, len(scaled)))).round(2),
    }


def coating(rng: np.random.Generator) -> tuple[Points, dict[str, Floats]]:
    """The region's corners, points on its edges, inner blends and three runs at its centre."""
    corners = [(35, 10), (60, 10), (60, 25), (50, 35), (44, 35), (25, 20)]
    others = [(47.5, 10), (55, 30), (32.5, 26), (30, 15), (53, 18), (37, 19), (42, 29), *[(45, 22)] * 3]
    blends = np.array(
        [(binder, pigment, 100 - binder - pigment) for binder, pigment in corners + others], float
    )
    binder, pigment, solvent = blends.T / 100
    opacity = 38 * binder + 2 * pigment + 22 * solvent + 290 * binder * pigment
    opacity += 250 * pigment * solvent + 100 * binder * solvent
    log_viscosity = 3.4 * binder + 3.7 * pigment + 2.0 * solvent + 0.9 * binder * pigment
    log_viscosity -= 1.0 * binder * solvent
    return blends, {
        "Opacity": (opacity + rng.normal(0, 0.7, len(blends))).round(1),
        "Viscosity": (10 ** (log_viscosity + rng.normal(0, 0.02, len(blends)))).round(),
    }


def write_examples(folder: Path) -> None:
    for name, text, simulate in (("reaction", REACTION, reaction), ("coating", COATING, coating)):
        rng = np.random.default_rng(1)
        points, results = simulate(rng)
        settings = dict(zip(study_from_mapping(tomllib.loads(text)).factor_names, points.T, strict=True))
        numbers = np.arange(1, len(points) + 1, dtype=np.float64)
        order = {"Exp No": numbers, "Run Order": numbers[rng.permutation(len(points))]}
        (folder / f"{name}.toml").write_text(text, encoding="utf-8")
        _write_table(folder / f"{name}.csv", order | settings | results)


def _write_table(path: Path, columns: Mapping[str, Floats]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ([f"{value:g}" for value in row] for row in zip(*columns.values(), strict=True))
        csv.writer(file, lineterminator="\n").writerows([list(columns), *rows])


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]) if len(sys.argv) > 1 else EXAMPLES)
