"""Shows where an imported table and the worksheet disagree, before anything is overwritten."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QDialog, QHeaderView, QTableView, QWidget

from factorwise.app.language import tr, trn
from factorwise.app.widgets.fields import DialogButtons, button
from factorwise.app.widgets.items import NO_PARENT, Index, check_state
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.worksheet.columns import sheet_columns
from factorwise.core.project.merging import Change, Merge
from factorwise.core.project.project import Project

_Role = Qt.ItemDataRole
_THEIRS = 3


class _Conflicts(QAbstractTableModel):
    """A row per cell. `taken` says which of the table's values are ticked."""

    def __init__(self, parent: QWidget, project: Project, changes: tuple[Change, ...]) -> None:
        super().__init__(parent)
        self._changes, self._exp_no = changes, project.worksheet.exp_no
        self._columns = {each.name: each for each in sheet_columns(project)}
        self._starts = np.cumsum([0, *(len(change.rows) for change in changes)])
        self.taken = np.zeros(self._starts[-1], bool)

    def taken_changes(self) -> list[Change]:
        flags = np.split(self.taken, self._starts[1:-1])
        return [
            change.take(chosen) for change, chosen in zip(self._changes, flags, strict=False) if chosen.any()
        ]

    def take_all(self, taken: bool) -> None:
        self.taken[:] = taken
        self.dataChanged.emit(self.index(0, _THEIRS), self.index(len(self.taken) - 1, _THEIRS))

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.taken)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else _THEIRS + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole:
            return (tr("Exp No"), tr("Column"), tr("In the worksheet"), tr("In the table"))[section]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == _THEIRS else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.CheckStateRole and index.column() == _THEIRS:
            return check_state(self.taken[index.row()])
        if role != _Role.DisplayRole:
            return None
        which = int(np.searchsorted(self._starts, index.row(), "right")) - 1
        change, at = self._changes[which], index.row() - self._starts[which]
        ours, run = self._columns[change.column], change.rows[at]
        theirs = replace(ours, values=change.values)
        cells = str(self._exp_no[run]), ours.title, ours.text(run, exact=True), theirs.text(at, exact=True)
        return cells[index.column()]

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.taken[index.row()] = Qt.CheckState(value) == Qt.CheckState.Checked
        self.dataChanged.emit(index, index)
        return True


class ConflictsDialog(QDialog):
    """Nothing is ticked at first, so that accepting as it stands overwrites nothing."""

    def __init__(self, parent: QWidget, project: Project, merge: Merge) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import results"))
        self.conflicts = _Conflicts(self, project, merge.conflicts)
        self.table = _table_of(self.conflicts)
        self.add_runs = _offer_of_new_runs(project, merge)
        count = len(self.conflicts.taken)
        finding = trn(
            "{count} cell differs from the worksheet. Tick it to take the table's value.",
            "{count} cells differ from the worksheet. Tick those to take from the table.",
            count,
        )
        sentence, warning = Label(finding, "finding"), Notice()
        ticking = [
            button(tr("Tick all"), lambda: self.conflicts.take_all(True)),
            button(tr("Tick none"), lambda: self.conflicts.take_all(False)),
        ]
        buttons = row(*ticking, STRETCH, DialogButtons(self, tr("Import")))
        self.setLayout(column(sentence, warning, (self.table, 1), self.add_runs, buttons, margin=14))
        if any(change.column in project.study.factor_names for change in merge.conflicts):
            doubt = tr(
                "Some settings differ. Unless they are the actual ones, check that the table belongs "
                "to this experiment and that whole rows were sorted."
            )
            warning.say(doubt, "warning")
        self.add_runs.setVisible(merge.new_runs > 0)
        for widget in (sentence, self.table, *ticking):
            widget.setVisible(count > 0)
        self.resize(720, 440 if count else 100)


def _table_of(conflicts: _Conflicts) -> QTableView:
    """The cursor begins on the first tick box, where Space works."""
    table = QTableView()
    table.setAccessibleName(tr("Conflicts"))
    table.setModel(conflicts)
    table.setTabKeyNavigation(False)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.setCurrentIndex(conflicts.index(0, _THEIRS))
    return table


def _offer_of_new_runs(project: Project, merge: Merge) -> QCheckBox:
    """Ticked if the table gives their settings."""
    text = trn(
        "Add the {count} run that the worksheet lacks",
        "Add the {count} runs that the worksheet lacks",
        merge.new_runs,
    )
    given = {change.column for change in merge.additions}
    offer = QCheckBox(text)
    offer.setChecked(all(factor.name in given for factor in project.study.factors if factor.is_designed))
    return offer
