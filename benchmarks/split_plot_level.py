"""How often a hard-to-change factor without any effect is found significant at 5%.

Run: python benchmarks/split_plot_level.py [SIMULATIONS]
"""

import math
import sys

import numpy as np

from factorwise.core.analysis.fit import fit_response
from factorwise.core.arrays import Floats, Ints
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet

LEVEL = 0.05
PLOT_SIZES = {"6 plots of 4": [4] * 6, "8 plots of 2 to 6": [2, 3, 4, 5, 6, 4, 3, 5]}
RATIOS = (0.25, 1, 4)
STUDY = study_from_mapping(
    {
        "factors": [{"name": name, "low": -1, "high": 1} for name in ("Hard", "Easy")],
        "model": {"type": "interaction"},
        "responses": [{"name": "y"}],
    }
)


def rejects(points: Floats, plots: Ints | None, y: Floats) -> bool:
    fit = fit_response(STUDY, new_worksheet(STUDY, Runs(points, None, plots), results={"y": y}), "y")
    return fit.estimate.test_columns(np.array([fit.model.labels.index("Hard")])).p < LEVEL


def main() -> int:
    simulations = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    rng = np.random.default_rng(1)
    margin = 3 * math.sqrt(LEVEL * (1 - LEVEL) / simulations)
    print(f"{simulations} simulations each; three standard errors of a 5% rate are {margin:.1%}")
    print(f"{'design':20} {'variance ratio':>14} {'REML, Kenward-Roger':>20} {'least squares':>14}")
    holds = True
    for name, sizes in PLOT_SIZES.items():
        plots = np.repeat(np.arange(len(sizes)), sizes)
        points = np.column_stack([(-1.0) ** plots, (-1.0) ** np.arange(len(plots))])
        for ratio in RATIOS:
            results = points[:, 1] + rng.normal(size=(simulations, len(plots)))
            results += math.sqrt(ratio) * rng.normal(size=(simulations, len(sizes)))[:, plots]
            mixed, plain = (np.mean([rejects(points, each, y) for y in results]) for each in (plots, None))
            print(f"{name:20} {ratio:14g} {mixed:20.1%} {plain:14.1%}")
            holds &= bool(mixed <= LEVEL + margin < plain)
    print("The mixed model holds its level and least squares does not." if holds else "MISSED")
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
