"""Opening, scrolling and editing sheets of 10,000 to 100,000 rows in the real window.

python benchmarks/large_sheet.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from timing import median_seconds, report

from factorwise.core.project.loading import load_project, open_project
from factorwise.core.project.project import Project
from factorwise.core.project.saving import save_as
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet

SIZES = (10_000, 30_000, 100_000)
FIRST_RESULT = 10


def sample_project(rows: int) -> Project:
    """Six factors, one of them qualitative, and three responses whose values all differ."""
    factors: list[object] = [{"name": name, "low": 0, "high": 100} for name in "ABCDE"]
    factors.append({"name": "Kind", "type": "qualitative", "levels": ["dry", "wet"]})
    study = study_from_mapping({"factors": factors, "responses": [{"name": name} for name in "xyz"]})
    rng = np.random.default_rng(1)
    points = np.column_stack([rng.uniform(0, 100, (rows, 5)).round(1), rng.integers(0, 2, rows)])
    results = {name: rng.normal(50, 10, rows).round(6) for name in "xyz"}
    return Project(study=study, worksheet=new_worksheet(study, Runs(points), results=results))


def in_window(path: Path) -> dict[str, float]:
    from PySide6.QtCore import QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from factorwise.app.jobs import workers
    from factorwise.app.main_window import MainWindow
    from factorwise.app.theme import apply_theme
    from factorwise.app.worksheet.view import WorksheetView

    application = QApplication([])
    apply_theme(application, "light")
    window = MainWindow()
    window.resize(1280, 720)
    window.show()
    view = window.workspace.view("worksheet")
    assert isinstance(view, WorksheetView)
    workers().warm_up()
    QTest.qWait(1500)

    def painted(act: Callable[[], object]) -> None:
        act()
        application.processEvents()

    ticks = [time.perf_counter()]
    pulse = QTimer(interval=5)
    pulse.timeout.connect(lambda: ticks.append(time.perf_counter()))
    pulse.start()
    painted(partial(window.open_path, path))
    ticks.append(time.perf_counter())
    pulse.stop()
    bar, lines = view.grid.verticalScrollBar(), iter(range(100, 10_000, 97))
    figures = {
        "open": ticks[-1] - ticks[0],
        "pause": max(later - earlier for earlier, later in pairwise(ticks)),
        "scroll": median_seconds(partial(painted, lambda: bar.setValue(next(lines))), 40),
        "edit": median_seconds(partial(painted, lambda: view.cells.enter(next(lines), FIRST_RESULT, "1")), 9),
        "select": median_seconds(partial(painted, view.grid.selectAll), 1),
        "sort": median_seconds(partial(painted, partial(view.sort, "x")), 3),
    }
    window.files.shut_down()
    workers().shut_down()
    return figures


def peak_megabytes(path: Path) -> float:
    import tracemalloc

    tracemalloc.start()
    open_project(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(rows: int, folder: Path) -> dict[str, float]:
    project = sample_project(rows)
    for ending in ("factorwise", "toml", "csv", "xlsx"):
        save_as(project, folder / f"sheet.{ending}")
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "FACTORWISE_HOME": str(folder)}
    command = [sys.executable, __file__, str(folder / "sheet.factorwise")]
    figures: dict[str, float] = json.loads(subprocess.check_output(command, env=environment))
    for ending in ("csv", "xlsx"):
        read = partial(load_project, folder / "sheet.toml", folder / f"sheet.{ending}", needs_results=True)
        figures[ending] = median_seconds(read, 1 if rows == SIZES[-1] else 3)
    return figures | {"memory": peak_megabytes(folder / "sheet.factorwise")}


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        measured = {rows: measure(rows, Path(folder)) for rows in SIZES}
    small, large = measured[SIZES[0]], measured[SIZES[-1]]
    print("rows  ", *(f"{name:>8}" for name in large), " (seconds; memory in MB)")
    for rows, figures in measured.items():
        print(f"{rows:6}", *(f"{value:8.3f}" for value in figures.values()))
    met = [
        report("Open a project of 100,000 rows, until it is painted", large["open"], 3),
        report("Longest pause of the window while it opens", 1000 * large["pause"], 100, "ms"),
        report("Read 100,000 rows of CSV", large["csv"], 3),
        report("Read 100,000 rows of XLSX", large["xlsx"], 3),
        report("Scroll to another page and paint it", 1000 * large["scroll"], 33, "ms"),
        report("Enter a result, with its recovery copy", 1000 * large["edit"], 100, "ms"),
        *(
            report(f"Growth of '{name}' for ten times the rows", large[name] / small[name], 15, "×")
            for name in ("open", "csv", "xlsx", "memory")
        ),
    ]
    return int(not all(met))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(in_window(Path(sys.argv[1]))))
    else:
        sys.exit(main())
