"""Races the automatic search against oapackage and pyoptex.

python benchmarks/race.py [--peers PYTHON] [--seconds 10] [--write] [PROBLEM ...]

PYTHON is an interpreter with `pip install oapackage pyoptex`; a peer that it lacks is left out.
Each peer restarts for the given seconds. Factorwise gets a twentieth of that, and then all of it.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from search_tables import PAGE, information, log10_det, table_text, write_table

from factorwise.core.designs.build import build_design
from factorwise.core.model.observations import run_model
from factorwise.core.progress import Monitor, Progress
from factorwise.core.region.region import build_region
from factorwise.core.search.moments import region_moments
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

TWO, THREE = (-1, 1), (-1, 0, 1)
PEERS = ("oapackage", "pyoptex")
PLOTTED = ("int9", "int11", "quad7", "quad10")
# Seconds, and the efficiency in percent of the best design so far.
Curve = list[tuple[float, float]]


@dataclass(frozen=True)
class Problem:
    title: str
    levels: tuple[tuple[float | str, ...], ...]
    model: str
    runs: int
    criterion: str = "D"
    hard: int = 0
    plots: int | None = None

    def study(self, seconds: float) -> Study:
        factors = [
            {
                "name": f"x{index}",
                "type": "qualitative" if isinstance(levels[0], str) else "multilevel",
                "levels": levels,
                "hard_to_change": index < self.hard,
            }
            for index, levels in enumerate(self.levels)
        ]
        design = {
            "runs": self.runs,
            "criterion": self.criterion,
            "time_limit": seconds,
            "whole_plots": self.plots,
        }
        return study_from_mapping({"factors": factors, "model": {"type": self.model}, "design": design})


PROBLEMS = {
    **{
        f"int{count}": Problem(f"{count} factors, interactions", (TWO,) * count, "interaction", runs)
        for count, runs in ((7, 35), (9, 52), (11, 73), (15, 128), (20, 220))
    },
    "lin19": Problem("19 factors, linear", (TWO,) * 19, "linear", 20),
    **{
        f"quad{count}": Problem(f"{count} factors, quadratic", (THREE,) * count, "quadratic", runs)
        for count, runs in ((5, 26), (7, 44), (10, 75))
    },
    "mixed": Problem(
        "3, 4, 5, 2 and 2 levels, interactions",
        (*map(tuple, ("abc", "abcd", "abcde")), TWO, TWO),
        "interaction",
        64,
    ),
    "iquad5": Problem("5 factors, quadratic, I", (THREE,) * 5, "quadratic", 26, "I"),
    "split": Problem("5 factors, quadratic, 10 whole plots", (THREE,) * 5, "quadratic", 40, hard=2, plots=10),
}


def efficiency(study: Study, runs: Runs) -> float:
    """The D- or I-efficiency on the scale of the search's progress."""
    model = run_model(study)
    if study.design.criterion == "D":
        return float(100 * 10 ** (log10_det(study, runs) / model.parameters) / len(runs))
    variance = np.linalg.solve(information(study, runs), region_moments(model, build_region(study))).trace()
    return float(100 * model.parameters / variance / len(runs))


class Recorder(Monitor):
    def __init__(self) -> None:
        self.began = time.perf_counter()
        self.curve: Curve = []

    def report(self, progress: Progress) -> None:
        if progress.best is not None:
            self.curve.append((time.perf_counter() - self.began, progress.best))


def own_curve(study: Study) -> Curve:
    recorder = Recorder()
    runs = build_design(study, monitor=recorder).runs
    return [*recorder.curve[:-1], (time.perf_counter() - recorder.began, efficiency(study, runs))]


def peer_curve(peer: str, python: str, problem: Problem, seconds: float) -> Curve:
    """Empty if the peer is not installed or cannot state the problem."""
    is_two_level = set(problem.levels) == {TWO}
    is_missing = subprocess.run([python, "-c", f"import {peer}"], capture_output=True).returncode
    if is_missing or (peer == "oapackage" and not is_two_level):
        return []
    done = subprocess.run(
        [python, str(Path(__file__).with_name("race_peers.py")), peer],
        input=json.dumps(asdict(problem) | {"seconds": seconds}),
        capture_output=True,
        text=True,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode:
        print(f"{peer} failed on {problem.title}: {done.stderr[-300:]}", file=sys.stderr)
        return []
    plots = np.arange(problem.runs) // (problem.runs // problem.plots) if problem.plots else None
    results, study = json.loads(done.stdout.splitlines()[-1]), problem.study(seconds)
    best = np.maximum.accumulate(
        [efficiency(study, Runs(np.array(runs), None, plots)) for _, runs in results]
    )
    return [(took, float(quality)) for (took, _), quality in zip(results, best, strict=True)]


def draw(curves: dict[str, dict[str, Curve]]) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from factorwise.app.findings import Figure
    from factorwise.app.plots.canvas import Canvas
    from factorwise.app.plots.export import PictureSize, export_figure

    def panel(name: str) -> Figure:
        def lines(canvas: Canvas) -> None:
            best = max(curve[-1][1] for curve in curves[name].values() if curve)
            canvas.axes("Seconds", "Efficiency (% of the best)")
            canvas.x.name_places(["0.01", "0.1", "1", "10"], [-2, -1, 0, 1])
            canvas.x.limits, canvas.y.limits = (-2.1, 1.2), (84, 101)
            for ink, (engine, curve) in enumerate(curves[name].items()):
                seconds, quality = np.array(curve).reshape(-1, 2).T
                if curve:
                    steps = np.repeat(np.log10(seconds), 2)[1:], np.repeat(100 * quality / best, 2)[:-1]
                    canvas.line(*steps, ink=ink, name=engine)
                    canvas.points(np.log10(seconds[-1:]), 100 * quality[-1:] / best, ink=ink, size=6)

        return Figure(name=name, title=f"{PROBLEMS[name].title}, {PROBLEMS[name].runs} runs", draw=lines)

    def grid(canvas: Canvas) -> None:
        canvas.panels = [list(map(panel, PLOTTED[:2])), list(map(panel, PLOTTED[2:]))]

    _application = QApplication([])
    path = PAGE.parent / "images" / "race.png"
    path.parent.mkdir(exist_ok=True)
    export_figure(
        Figure(name="race", title="Quality against time", draw=grid), path, PictureSize(230, 170, 110)
    )


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=", ".join(PROBLEMS))
    parser.add_argument("--peers", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--write", action="store_true", help="put the table and the plot in the docs")
    options = parser.parse_args()
    seconds, rows, curves, is_ahead = options.seconds, [], {}, True
    for name in options.problems or PROBLEMS:
        problem = PROBLEMS[name]
        short, long = (own_curve(problem.study(limit)) for limit in (seconds / 20, seconds))
        peers = {peer: peer_curve(peer, options.peers, problem, seconds) for peer in PEERS}
        ends = [curve[-1] if curve else None for curve in (short, long, *peers.values())]
        best = max(end[1] for end in ends if end)
        cells = [f"{100 * end[1] / best:.2f}% ({end[0]:.1f} s)" if end else "–" for end in ends]
        size = run_model(problem.study(seconds)).parameters
        value = (
            size * np.log10(best * problem.runs / 100)
            if problem.criterion == "D"
            else 100 * size / best / problem.runs
        )
        rows.append([problem.title, str(problem.runs), f"{value:.4f}", *cells])
        curves[name] = {"Factorwise": long, **peers}
        is_ahead &= all(short[-1][1] >= 0.9998 * end[1] for end in ends[2:] if end)
        print(*rows[-1], sep="   ", flush=True)
    if options.write:
        header = [
            "Problem",
            "Runs",
            "Best",
            *(f"Factorwise, {limit:g} s" for limit in (seconds / 20, seconds)),
            *PEERS,
        ]
        write_table("The race", table_text(header, rows))
        if set(PLOTTED) <= set(curves):
            draw(curves)
    return is_ahead


if __name__ == "__main__":
    sys.exit(not main())
