"""Follows docs/tutorial.md in the real window, with the results printed there, and saves its pictures."""

import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from factorwise.app.examples import EXAMPLES
from factorwise.app.jobs import Job, workers
from factorwise.app.main_window import MainWindow
from factorwise.app.results.next_runs.dialog import NextRunsDialog
from factorwise.app.theme import apply_theme
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.factors import Factor
from factorwise.core.study.model_settings import ModelSettings
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study

DOCS = Path(__file__).resolve().parent.parent / "docs"
STUDY = Study(
    factors=(
        Factor(name="Heat", low=60, high=100, unit="°C"),
        Factor(name="Time", low=30, high=120, unit="min"),
        Factor(name="Catalyst", low=0.5, high=2.5, unit="g"),
        Factor(name="Stirring", low=200, high=600, unit="rpm"),
    ),
    responses=(Response(name="Yield", unit="%", goal="maximize"),),
    model=ModelSettings(type="interaction"),
    design=DesignSettings(type="full-factorial", center_points=3),
)


def wait(widget: QWidget, is_done: Callable[[], bool] = lambda: True) -> None:
    for _ in range(600):
        QTest.qWait(300)
        if is_done() and not any(job.is_running for job in widget.findChildren(Job)):
            return
    raise TimeoutError("The window did not finish its work.")


def capture(widget: QWidget, name: str) -> None:
    wait(widget)
    widget.grab().save(str(DOCS / "images" / f"{name}.png"))


def show_view(window: MainWindow, name: str, tab: int = 0) -> None:
    window.workspace.show_view(name)
    wait(window)
    view = window.workspace.view(name)
    for tabs in view.findChildren(QTabWidget)[:1]:
        tabs.setCurrentIndex(tab)


def enter_results(window: MainWindow, printed: str) -> None:
    sheet = window.document.project.worksheet
    values = sheet.results["Yield"].copy()
    values[np.isnan(values)] = [float(word) for word in printed.split()]
    window.document.edit_worksheet("", replace(sheet, results={"Yield": values}))


def plan(window: MainWindow) -> None:
    window.files.study_opened.emit(STUDY)
    while (wizard := window.wizard) is not None:
        wait(window, lambda: not wizard.is_moving)
        if wizard.step.name in ("factors", "objective"):
            capture(window, wizard.step.name)
        wizard.go_on()


def add_star_points(window: MainWindow) -> None:
    window.plan_next_runs()
    dialog = window.findChildren(NextRunsDialog)[0]
    dialog.form.kind.set_value("star")
    dialog.form.kind.chosen.emit("star")
    wait(dialog, dialog.add_button.isEnabled)
    capture(dialog, "next-runs")
    dialog.accept()


def follow_tutorial(window: MainWindow) -> None:
    first, second = re.findall(r"```\n([\d.\s]+)```", (DOCS / "tutorial.md").read_text("utf-8"))
    plan(window)
    enter_results(window, first)
    capture(window, "worksheet")
    show_view(window, "effects")
    capture(window, "effects")
    add_star_points(window)
    enter_results(window, second)
    for name, tab in (("fit", 2), ("predict", 0), ("optimise", 0)):
        show_view(window, name, tab)
        capture(window, name)
    window.document.load(EXAMPLES[0].load())
    show_view(window, "effects")
    capture(window, "semiconductor")


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["FACTORWISE_HOME"] = home
        application = QApplication(["factorwise", "-platform", "offscreen"])
        apply_theme(application, "light")
        window = MainWindow()
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1200, 690)
        window.show()
        follow_tutorial(window)
        workers().shut_down()


if __name__ == "__main__":
    main()
