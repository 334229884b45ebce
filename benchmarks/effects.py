"""The five tests for effects: speed, power against Kompothekras's (2013) table A.3, and false alarms.

python benchmarks/effects.py [speed] [power] [alarms]
"""

import math
import subprocess
import sys
import time
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from timing import report

from factorwise.app.examples import EXAMPLES
from factorwise.core.analysis.effects import loughin_noble
from factorwise.core.analysis.effects.analysis import analyse_effects
from factorwise.core.analysis.effects.comparison import Comparison, compare_methods
from factorwise.core.analysis.effects.method import Level
from factorwise.core.analysis.effects.methods import METHODS
from factorwise.core.project.project import Project

SIMULATIONS = 20_000
# Table A.3: 16 runs, equal coefficients of 1.5 sigma, 5,000 simulations.
PUBLISHED_SIMULATIONS = 5_000
ACTIVE_COUNTS = (1, 2, 4, 5, 7, 8)
PUBLISHED = {
    "lenth": (0.8444, 0.8357, 0.78025, 0.725, 0.330171, 0.0001),
    "dong": (0.9586, 0.9462, 0.84605, 0.70412, 0.174, 0.0),
    "loughin-noble": (0.9722, 0.9534, 0.8176, 0.69188, 0.255314, 0.016975),
    "box-meyer": (0.9678, 0.9606, 0.861, 0.66864, 0.124086, 0.010775),
}
PUBLISHED_THRESHOLD = 0.042
NULL_EXPERIMENTS = 2_000


def semiconductor() -> Project:
    return next(example for example in EXAMPLES if example.name == "semiconductor").load()


def cold_seconds() -> float:
    project = semiconductor()
    began = time.perf_counter()
    analyse_effects(project.study, project.worksheet, "y")
    return time.perf_counter() - began


def speed() -> bool:
    """In fresh processes, so that every critical value is simulated anew."""
    seconds = sorted(float(subprocess.check_output([sys.executable, __file__, "cold"])) for _ in range(3))
    cold_seconds()
    report("The same after an edit, with the critical values known", cold_seconds(), 1.0)
    return report("Five methods on 32 runs, with all their simulations", seconds[1], 1.0)


def comparisons() -> list[Comparison]:
    return [
        compare_methods(16, [1.5] * count, simulations=SIMULATIONS, level=Level()) for count in ACTIVE_COUNTS
    ]


def print_powers(title: str, name: str, found: list[Comparison]) -> None:
    """A star marks a difference of more than three standard errors, at their largest."""
    cells = [f"{comparison.power(name):.3f}{' ' * 9}" for comparison in found]
    for index, theirs in enumerate(PUBLISHED.get(name, ())):
        ours = found[index].power(name)
        error = math.sqrt(max(ours * (1 - ours), 1e-4) * (1 / SIMULATIONS + 1 / PUBLISHED_SIMULATIONS))
        cells[index] = f"{ours:.3f} / {theirs:.3f}{'*' if abs(ours - theirs) > 3 * error else ' '}"
    print(f"{title:16}" + "".join(f"{cell:>16}" for cell in cells) + f"{found[0].methods[name].eer:12.4f}")


def power() -> bool:
    print(f"\nPower at 1.5 sigma in 16 runs, ours / published, from {SIMULATIONS} simulations")
    print(f"{'active':16}" + "".join(f"  {count:<14}" for count in ACTIVE_COUNTS) + "  error rate")
    found = comparisons()
    for name in METHODS:
        print_powers(name, name, found)
    # The thesis does not calibrate this method, but takes its threshold from Loughin and Noble's table.
    with patch.object(loughin_noble, "critical_p", return_value=PUBLISHED_THRESHOLD):
        print_powers(f"  at p0 = {PUBLISHED_THRESHOLD}", "loughin-noble", comparisons())
    return all(abs(each.eer - 0.05) < 0.01 for each in found[0].methods.values())


def alarms() -> bool:
    """The whole analysis on pure noise, with each method as its authors set it."""
    print(f"\nShare of {NULL_EXPERIMENTS} experiments of pure noise with a false alarm, at a nominal 5%")
    print(f"{'runs':22}" + "".join(f"{name:>15}" for name in (*METHODS, "verdict")))
    project, rng, verdicts = semiconductor(), np.random.default_rng(1), []
    for title, runs in {"8": 8, "16": 16, "16, one lost": 15, "32": 32}.items():
        counts = np.zeros(len(METHODS) + 1)
        # The first runs of the example, which is in standard order, are a smaller factorial.
        study = replace(project.study, factors=project.study.factors[: (runs - 1).bit_length()])
        settings = project.worksheet.settings[:, : len(study.factors)]
        sheet = replace(project.worksheet, settings=settings, included=np.arange(32) < runs)
        for _ in range(NULL_EXPERIMENTS):
            noise = replace(sheet, results={"y": rng.standard_normal(32)})
            (judgement,) = analyse_effects(study, noise, "y").judgements
            counts += [*(each.active.any() for each in judgement.verdicts.values()), judgement.active.any()]
        print(f"{title:22}" + "".join(f"{count / NULL_EXPERIMENTS:15.3f}" for count in counts))
        verdicts.append(counts[-1] / NULL_EXPERIMENTS)
    return bool(max(verdicts) < 0.07)


if __name__ == "__main__":
    if sys.argv[1:] == ["cold"]:
        print(cold_seconds())
    else:
        parts = {"speed": speed, "power": power, "alarms": alarms}
        kept = [parts[name]() for name in sys.argv[1:] or parts]
        sys.exit(not all(kept))
