"""The fields for each response's goal, limits and weight."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.titles import GOALS, titled
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import clear_layout, column, row
from factorwise.app.widgets.text import Label, Notice, tooltip
from factorwise.core.messages import InputError
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import result_values


class GoalCard(QWidget):
    """Entries that contradict each other stay in their fields, with the reason, until they are mended."""

    def __init__(self, document: Document, response: Response) -> None:
        super().__init__()
        self._document, self._response = document, response
        self.goal = Choice(titled(GOALS).items(), tr("Goal of {name}", name=response.name))
        self.goal.chosen.connect(self._choose)
        self.problem = Notice()
        self.fields: dict[str, NumberEdit] = {}
        grid = QGridLayout()
        grid.setSpacing(3)
        grid.setColumnStretch(3, 1)
        titles = {"min": tr("Min"), "target": tr("Target"), "max": tr("Max"), "weight": tr("Weight")}
        for at, (key, title) in enumerate(titles.items()):
            field = self.fields[key] = NumberEdit(
                name=f"{response.name}: {title}", placeholder="–" * (key != "weight")
            )
            field.setFixedWidth(68)
            field.committed.connect(lambda _: self._store())
            grid.addWidget(Label(title, "hint", wrap=False), 0, at)
            grid.addWidget(field, 1, at)
        self.setLayout(
            column(row((Label(response.title, "heading"), 1), self.goal), grid, self.problem, spacing=3)
        )
        self._show(response)

    def follow(self, response: Response) -> None:
        if response != self._response:
            self._show(response)

    def _show(self, response: Response) -> None:
        self._response = response
        self.goal.set_value(response.goal)
        for key, field in self.fields.items():
            field.set_value(getattr(response, key))
        self.problem.say("")
        self._explain()

    def _explain(self) -> None:
        limit = tr("Results beyond this limit are not acceptable.")
        enough = tr("Beyond this, nothing more is gained.")
        goal = self.goal.value()
        self.fields["min"].setToolTip(tooltip(enough if goal == "minimize" else limit))
        self.fields["max"].setToolTip(tooltip(enough if goal == "maximize" else limit))
        self.fields["weight"].setToolTip(tooltip(tr("How much this goal counts beside the others.")))
        self.fields["weight"].setEnabled(goal != "none")

    def _choose(self, goal: str) -> None:
        if goal == "target" and self.fields["target"].value() is None:
            self.fields["target"].set_value(self._first_target())
        self._explain()
        self._store()

    def _first_target(self) -> float:
        """Midway between the limits, or else a typical result within them."""
        project, low, high = self._document.project, self.fields["min"].value(), self.fields["max"].value()
        if low is not None and high is not None:
            return float(f"{(low + high) / 2:.12g}")
        results = result_values(project.study, project.worksheet)[self._response.name]
        typical = np.sort(np.append(results[np.isfinite(results)], 0.0 * np.isnan(results).all()))
        return float(np.clip(typical[len(typical) // 2], low, high))

    def _store(self) -> None:
        entered = {key: field.value() for key, field in self.fields.items()}
        before = self._response
        self._response = replace(
            self._document.project.study.response(before.name), goal=self.goal.value(), **entered
        )
        try:
            self._document.edit_response(tr("Change the goal of {name}", name=before.name), self._response)
        except InputError as error:
            self._response = before
            self.problem.say(tr(error.message))
        else:
            self.problem.say("")


class GoalEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.cards: dict[str, GoalCard] = {}
        self._titles: list[tuple[str, str]] = []
        self._column = column(spacing=12)
        self.setLayout(self._column)

    def follow(self, study: Study) -> None:
        if (titles := [(response.name, response.title) for response in study.responses]) != self._titles:
            self._titles = titles
            clear_layout(self._column)
            self.cards = {response.name: GoalCard(self._document, response) for response in study.responses}
            for card in self.cards.values():
                self._column.addWidget(card)
        for response in study.responses:
            self.cards[response.name].follow(response)
