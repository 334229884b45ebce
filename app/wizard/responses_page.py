"""The step for what is measured, and what is wanted of it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox

from factorwise.app.language import tr
from factorwise.app.titles import GOALS
from factorwise.app.widgets.entry.entries import ChoiceColumn, Entry, EntryColumn, NumberColumn, read_entry
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, Folding, column, row
from factorwise.app.widgets.text import Label
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.name_tracker import NameTracker
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.response_details import ResponseDetails
from factorwise.core.analysis.transforms import TRANSFORM_TITLES
from factorwise.core.messages import InputError
from factorwise.core.study.checks import study_problems
from factorwise.core.study.model_settings import ModelSettings
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study


class ResponseRows(EntryModel):
    def __init__(self, parent: QObject, responses: Sequence[Response]) -> None:
        transforms: dict[str, str] = {name: tr(title) for name, title in TRANSFORM_TITLES.items()}
        goals = {goal: tr(title) for goal, title in GOALS.items()}
        columns = [
            EntryColumn("name", tr("Name"), 0),
            EntryColumn("unit", tr("Unit")),
            ChoiceColumn("goal", tr("Goal"), 120, "", "none", goals),
            NumberColumn("min", tr("Min"), tip=tr("The lowest value that is acceptable.")),
            NumberColumn("target", tr("Target"), tip=tr("The value that you would like best.")),
            NumberColumn("max", tr("Max"), tip=tr("The highest value that is acceptable.")),
            NumberColumn("weight", tr("Weight"), 80, tr("How much this goal counts beside the others."), 1.0),
            ChoiceColumn(
                "transform",
                tr("Transform"),
                120,
                tr("You can choose one later, from the results."),
                "none",
                transforms,
            ),
            NumberColumn("power", tr("Exponent"), tip=tr("For the power transform.")),
        ]
        super().__init__(parent, columns, tr("Type a name…"))
        self.show_entries(Entry(vars(response)) for response in responses)

    def applies(self, entry: Entry, column: EntryColumn) -> bool:
        """An exponent that a study brings along without its transform is left as it is."""
        transform = read_entry(entry, [self.column("transform")])[0]["transform"]
        is_given = "transform" not in entry.typed and entry.given.get("power") is not None
        return column.key != "power" or transform == "power" or is_given

    def written(self, entry: Entry, column: EntryColumn, text: str) -> Entry:
        if column.key == "power" and text.strip():
            entry = entry.with_text(self.column("transform"), self.column("transform").spell("power"))
        return entry.with_text(column, text)

    def read(self, entries: Sequence[Entry], study: Study) -> tuple[tuple[Response, ...], list[InputError]]:
        """The responses, with their other keys as in the study, and the cells that cannot be read."""
        known = {response.name: response for response in study.responses}
        responses, problems = [], []
        for at, entry in enumerate(entries):
            used = [each for each in self.columns if self.applies(entry, each)]
            values, unread = read_entry(entry, used, "responses", at)
            values.setdefault("power", None)
            responses.append(replace(known.get(values["name"], Response(name="")), **values))
            problems += unread
        return tuple(responses), problems


class ResponsesPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.rows = ResponseRows(self, draft.study.responses)
        self._names = NameTracker(draft, self.rows.entries)
        self.responses = TablePanel(self.rows, tr("Responses"))
        self.responses.table.fit_rows(5, 30)
        self.details = ResponseDetails(draft)
        self.shared = QCheckBox(tr("The responses' models share their parameters, term by term"))
        self.shared.setChecked(draft.study.model.shared_parameters)
        self.advanced = Folding(tr("Advanced"), column(self.details, self.shared))
        remove = button(tr("Remove"), self.responses.table.remove_rows)
        hint = Label(
            tr("A name is enough. Goals, limits and transforms can wait until the results are in."), "hint"
        )
        self.setLayout(column(self.responses, row((hint, 1), remove), self.advanced, STRETCH))
        self.setFocusProxy(self.responses)
        self.rows.edited.connect(self._store)
        self.shared.clicked.connect(lambda: draft.edit_model(shared_parameters=self.shared.isChecked()))
        self.details.edited.connect(lambda: self._judge(self.rows.entries))
        self.responses.table.typing.connect(self._judge)
        self.responses.table.selectionModel().currentRowChanged.connect(self._show_details)

    def enter(self) -> None:
        self._store()

    def obstacle(self) -> str:
        return self.responses.obstacle() or self.details.obstacle()

    def point_at_obstacle(self) -> None:
        if self.responses.problems:
            self.responses.point_at_problem()
        else:
            self.advanced.button.setChecked(True)
            self.details.point_at_problem()

    def _store(self) -> None:
        entries = self.rows.entries
        self._names.store(
            entries,
            [entry.text(self.rows.column("name")) for entry in entries],
            self.draft.study.factor_names,
            lambda study: replace(study, responses=self.rows.read(entries, study)[0]),
        )
        self._show_details()
        self._judge(entries)

    def _show_details(self) -> None:
        self.details.show_response(self.responses.table.currentIndex().row())

    def _judge(self, entries: Sequence[Entry]) -> None:
        study = self.draft.study
        responses, unread = self.rows.read(entries, study)
        found = study_problems(replace(study, responses=responses, model=ModelSettings()))
        problems = [*unread, *(each for each in found if each.place[0] == "responses")]
        keys = [each.key for each in self.rows.columns]
        self.responses.show_problems([each for each in problems if each.place[-1] in keys])
        self.details.show_problems([each for each in problems if each.place[-1] not in keys])
        self.state_changed.emit()
