"""A table of runs that can be typed, pasted or imported: the inclusions or the candidates."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QWidget

from factorwise.app.language import tr, trn
from factorwise.app.titles import COLUMN_TITLES
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.entry.entries import ChoiceColumn, Entry, EntryColumn, NumberColumn
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import DialogButtons, button
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.text import Label
from factorwise.core.messages import InputError, msg
from factorwise.core.study.columns import BLOCK, WHOLE_PLOT
from factorwise.core.study.design_settings import Row
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import rows_from_points, rows_with_groups

_MOST_PROBLEMS = 500


class RunsDialog(QDialog):
    """With `has_results` there is a column for each result too. `runs` is read once it is accepted."""

    def __init__(
        self, parent: QWidget, study: Study, runs: Sequence[Row], title: str, lead: str, *, has_results: bool
    ) -> None:
        super().__init__(parent)
        self._study = study if has_results else replace(study, responses=())
        self._has_results = has_results
        self.setWindowTitle(title)
        self.rows = EntryModel(self, self._columns())
        self.rows.show_entries(map(Entry, runs))
        self._first = self.rows.entries
        self.panel = TablePanel(self.rows, title)
        self.count = Label(role="hint", wrap=False)
        buttons = row(
            button(tr("Import…"), self._import),
            button(tr("Paste"), self.panel.table.paste),
            button(tr("Remove rows"), self.panel.table.remove_rows),
            self.count,
            STRETCH,
            DialogButtons(self, tr("OK")),
        )
        self.setLayout(column(Label(lead), (self.panel, 1), buttons, margin=14))
        self.resize(820, 520)
        self.rows.edited.connect(lambda: self._judge(self.rows.entries))
        self.panel.table.typing.connect(self._judge)
        self._judge(self.rows.entries)
        self.panel.setFocus()

    @property
    def is_changed(self) -> bool:
        return self.rows.entries != self._first

    @property
    def runs(self) -> tuple[Row, ...]:
        def run_of(entry: Entry) -> Row:
            typed = {key: entry.value(self.rows.column(key)) for key in entry.typed}
            return {key: cell for key, cell in {**entry.given, **typed}.items() if cell not in (None, "")}

        return tuple(map(run_of, self.rows.entries))

    def accept(self) -> None:
        self.panel.table.commit()
        if self.panel.problems:
            self.panel.point_at_problem()
        else:
            super().accept()

    def reject(self) -> None:
        self.panel.table.commit()
        if not self.is_changed or dialogs.may_discard(self, tr("Discard your changes?")):
            super().reject()

    def _columns(self) -> list[EntryColumn]:
        columns: list[EntryColumn] = [
            ChoiceColumn(factor.name, factor.title, options={label: label for label in factor.labels})
            if factor.labels
            else NumberColumn(factor.name, factor.title)
            for factor in self._study.factors
            if factor.is_designed or (self._has_results and factor.type == "uncontrolled")
        ]
        measured = [each for each in self._study.responses if each.formula is None]
        columns += [NumberColumn(name, name) for response in measured for name in response.columns]
        groups = {
            BLOCK: self._study.design.blocks is not None,
            WHOLE_PLOT: any(factor.hard_to_change for factor in self._study.factors),
        }
        grouped = [name for name, applies in groups.items() if applies and self._has_results]
        return columns + [EntryColumn(name, tr(COLUMN_TITLES[name])) for name in grouped]

    def _judge(self, entries: Sequence[Entry]) -> None:
        needed = {factor.name for factor in self._study.factors if factor.is_designed}
        levels = [each for each in self.rows.columns if isinstance(each, ChoiceColumn)]
        problems = []
        for at, entry in enumerate(entries):
            is_sound = not entry.typed and entry.given.keys() >= needed
            if not (is_sound and all(entry.given[each.key] in each.options for each in levels)):
                problems += [
                    problem.at(at, each.key)
                    for each in self.rows.columns
                    if (problem := _cell_problem(entry, each, at, each.key in needed))
                ]
            if len(problems) > _MOST_PROBLEMS:
                break
        self.panel.show_problems(problems)
        self.count.setText(trn("{count} row", "{count} rows", len(self.rows.entries)))

    def _import(self) -> None:
        from factorwise.app.files.import_dialog import import_worksheet

        sheet = import_worksheet(self, self._study)
        if sheet is None:
            return
        answers = {"replace": tr("Replace them"), "add": tr("Add to them")}
        answer = dialogs.ask(self, tr("The table has rows already."), answers) if self.rows.entries else "add"
        if self._has_results:
            runs = rows_with_groups(self._study, sheet, sheet.included)
        else:
            runs = rows_from_points(self._study, sheet.settings[sheet.included])
        if answer is not None:
            self.rows.change([*(self.rows.entries if answer == "add" else ()), *map(Entry, runs)])


def _cell_problem(entry: Entry, column: EntryColumn, at: int, is_needed: bool) -> InputError | None:
    try:
        if text := entry.text(column):
            column.read(text)
        elif is_needed:
            raise InputError(
                msg("Row {row} has no setting of {name}. Fill it in.", row=at + 1, name=column.key)
            )
    except InputError as error:
        return error
    return None
