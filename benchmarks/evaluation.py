"""How long it takes to judge a design, and to see one after pressing Next: python benchmarks/evaluation.py"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from timing import median_seconds, report

from factorwise.core.evaluation.properties import evaluate_design
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

# About what a user spends on the page before, at the least.
READING_SECONDS = 2


def with_interactions(factors: int, runs: int) -> Study:
    entries = [{"name": f"x{number}", "low": -1, "high": 1} for number in range(factors)]
    design = {"runs": runs, "span": 2}
    return study_from_mapping(
        {"factors": entries, "responses": [{"name": "y"}], "model": {"type": "interaction"}, "design": design}
    )


def evaluation_seconds(factors: int, runs: int) -> float:
    points = np.random.default_rng(0).choice([-1.0, 1.0], (runs, factors))
    return median_seconds(partial(evaluate_design, with_interactions(factors, runs), Runs(points)))


def seconds_after_next(study: Study) -> float:
    """From the Algorithm page of the real wizard to the design on the Compare page."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from factorwise.app.theme import apply_theme
    from factorwise.app.wizard.wizard import Wizard

    application = QApplication([])
    apply_theme(application, "light")

    def wait_until(is_done: Callable[[], bool]) -> None:
        while not is_done():
            application.processEvents()
            time.sleep(0.002)
        application.processEvents()

    wizard = Wizard(study)
    wizard.show()
    wizard.go_to(next(step for step in wizard.steps if step.name == "algorithm"))
    wait_until(lambda: not wizard.is_moving and not wizard.page.is_busy)
    read_by = time.perf_counter() + READING_SECONDS
    wait_until(lambda: time.perf_counter() > read_by)
    began = time.perf_counter()
    wizard.next_button.click()
    wait_until(lambda: wizard.draft.design is not None)
    return time.perf_counter() - began


def main() -> bool:
    return all(
        [
            report("Evaluate 20 factors with interactions, 220 runs", evaluation_seconds(20, 220), 0.2),
            report("Evaluate 30 factors with interactions, 480 runs", evaluation_seconds(30, 480), 1),
            report(
                "Next to a design: 9 factors with interactions, 52 runs",
                seconds_after_next(with_interactions(9, 52)),
                1,
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
