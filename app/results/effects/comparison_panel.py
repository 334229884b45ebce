"""Compare methods: simulates the five tests for a design size and effect sizes."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from factorwise.app.findings import Section
from factorwise.app.jobs import Job
from factorwise.app.language import current_catalogue, read_number, tr
from factorwise.app.results.effects.comparison import comparison_section
from factorwise.app.widgets.fields import Choice, NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, column, label_for, row
from factorwise.app.widgets.progress import JobProgress
from factorwise.app.widgets.section_view import SectionView
from factorwise.app.widgets.text import Notice, tooltip
from factorwise.core.analysis.effects.comparison import (
    LEAST_SIMULATIONS,
    MOST_SIMULATIONS,
    RUN_COUNTS,
    USUAL_SIMULATIONS,
    Comparison,
    compare_methods,
)
from factorwise.core.analysis.effects.method import Level
from factorwise.core.messages import InputError


class ComparisonPanel(QWidget):
    """It needs no results, so it also helps to choose a design's size."""

    def __init__(self, level: Level, runs: int) -> None:
        super().__init__()
        self._level = level
        self.job = Job(self)
        self.job.finished.connect(self._present)
        self.job.refused.connect(self._refuse)
        self.runs = Choice((count, str(count)) for count in RUN_COUNTS)
        self.runs.set_value(min(RUN_COUNTS, key=lambda count: abs(count - runs)))
        self.active = QLineEdit("1; 1")
        self.active.setToolTip(tooltip(tr("One number for each real effect, with semicolons between them.")))
        self.active.returnPressed.connect(self.start)
        self.simulations = NumberEdit(
            USUAL_SIMULATIONS, whole=True, minimum=LEAST_SIMULATIONS, maximum=MOST_SIMULATIONS
        )
        self.progress, self.problem, self.result = JobProgress(self.job), Notice(), SectionView()
        controls = row(
            *(label_for(tr("Runs"), self.runs), self.runs),
            *(label_for(tr("True coefficients (σ)"), self.active), (self.active, 1)),
            *(label_for(tr("Simulations"), self.simulations), self.simulations),
            STRETCH,
            button(tr("Simulate"), self.start, primary=True),
        )
        self.setLayout(column(controls, self.problem, self.progress, (self.result, 1)))
        invitation = tr("Simulate experiments to see how often each method finds effects of a given size.")
        self.result.show_section(Section("", invitation))

    def start(self) -> None:
        self.simulations.commit()
        self.problem.say(self.simulations.problem)
        separators = ";" if current_catalogue().decimal_point == "," else ";,"
        words = self.active.text().translate(dict.fromkeys(map(ord, separators), " ")).split()
        try:
            active = [read_number(word) for word in words]
        except InputError as error:
            self._refuse(error)
            return
        if not self.simulations.problem:
            call = partial(compare_methods, self.runs.value(), active, level=self._level, curves=True)
            self.job.start(partial(call, simulations=self.simulations.value()), monitored=True)

    def _present(self, comparison: Comparison) -> None:
        self.result.show_section(comparison_section(comparison))

    def _refuse(self, error: InputError) -> None:
        self.problem.say(tr(error.message))
