"""Runs one peer on one problem for race.py. It needs the peer and NumPy, but not Factorwise.

It reads the problem as JSON and prints a JSON list of [seconds, runs], one for each restart.
"""

import contextlib
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Restart = Callable[[], list[list[float]]]


def oapackage_restart(problem: dict[str, Any]) -> Restart:
    """Two-level factors only. Its D is that of the interaction model, and D1 that of the linear one."""
    import oapackage
    from oapackage.Doptim import Doptimize

    kind = oapackage.arraydata_t(2, problem["runs"], 0, len(problem["levels"]))
    weights = [1, 0, 0] if problem["model"] == "interaction" else [0, 0, 1]

    def restart() -> list[list[float]]:
        found = Doptimize(kind, nrestarts=1, optimfunc=weights, verbose=0, dverbose=0, selectpareto=False)
        return list((2.0 * np.array(found[2][0]) - 1).tolist())

    return restart


def pyoptex_restart(problem: dict[str, Any]) -> Restart:
    import pandas as pd
    from pyoptex._seed import set_seed
    from pyoptex.doe import fixed_structure as fixed
    from pyoptex.doe.fixed_structure.metric import Dopt, Iopt
    from pyoptex.utils.model import model2Y2X, partial_rsm_names

    set_seed(1)
    plots = None
    if problem["plots"]:
        plots = fixed.RandomEffect(
            np.repeat(np.arange(problem["plots"]), problem["runs"] // problem["plots"]), 1
        )
    factors = []
    for index, levels in enumerate(problem["levels"]):
        effect = plots if index < problem["hard"] else None
        if isinstance(levels[0], str):
            factors.append(fixed.Factor(f"x{index}", effect, "categorical", levels=levels))
        else:
            factors.append(fixed.Factor(f"x{index}", effect, "continuous", levels=np.array(levels, float)))
    degree = {"linear": "lin", "interaction": "tfi", "quadratic": "quad"}[problem["model"]]
    model = model2Y2X(partial_rsm_names({factor.name: degree for factor in factors}), factors)
    functions = fixed.default_fn(factors, Iopt() if problem["criterion"] == "I" else Dopt(), model)
    parameters = fixed.create_parameters(factors, functions, problem["runs"])

    def restart() -> list[list[float]]:
        table: pd.DataFrame = fixed.create_fixed_structure_design(parameters, n_tries=1)[0]
        columns = (
            [levels.index(cell) if isinstance(cell, str) else cell for cell in table[factor.name]]
            for factor, levels in zip(factors, problem["levels"], strict=True)
        )
        return [list(map(float, run)) for run in zip(*columns, strict=True)]

    return restart


def main() -> None:
    problem, results = json.load(sys.stdin), []
    with contextlib.redirect_stdout(sys.stderr):
        restart = {"oapackage": oapackage_restart, "pyoptex": pyoptex_restart}[sys.argv[1]](problem)
        if sys.argv[1] == "pyoptex":
            restart()  # Its first call compiles code, which is not held against it.
        began = time.perf_counter()
        while time.perf_counter() - began < problem["seconds"]:
            runs = restart()
            results.append((time.perf_counter() - began, runs))
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main()
