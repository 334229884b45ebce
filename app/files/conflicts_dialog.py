"""Shows where an imported table and the worksheet disagree, before anything is overwritten."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QDialog, QHeaderView, QTableView, QWidget

from factorwise.app.language import tr, trn
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.result_table import NO_PARENT, Index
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
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsUserCheckable if index.column() == _THEIRS else Qt.ItemFlag.NoItemFlags
        )

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.CheckStateRole and index.column() == _THEIRS:
            return Qt.CheckState.Checked if self.taken[index.row()] else Qt.CheckState.Unchecked
        if role != _Role.DisplayRole:
            return None
        which = int(np.searchsorted(self._starts, index.row(), "right")) - 1
        change, at = self._changes[which], index.row() - self._starts[which]
        ours, run = self._columns[change.column], change.rows[at]
        theirs = replace(ours, values=change.values)
        return (str(self._exp_no[run]), ours.title, ours.text(run, exact=True), theirs.text(at, exact=True))[
            index.column()
        ]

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
        self.table = QTableView()
        self.table.setAccessibleName(tr("Conflicts"))
        self.table.setModel(self.conflicts)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        count = len(self.conflicts.taken)
        sentence = Label(
            trn(
                "{count} cell differs from the worksheet. Tick it to take the table's value.",
                "{count} cells differ from the worksheet. Tick those that shall take the table's value.",
                count,
            ),
            "finding",
        )
        warning = Notice()
        self.add_runs = QCheckBox(
            trn(
                "Add the {count} run that the worksheet lacks",
                "Add the {count} runs that the worksheet lacks",
                merge.new_runs,
            )
        )
        self.add_runs.setChecked(
            all(
                name in {change.column for change in merge.additions}
                for name in (factor.name for factor in project.study.factors if factor.is_designed)
            )
        )
        ticking = [
            button(tr("Tick all"), lambda: self.conflicts.take_all(True)),
            button(tr("Tick none"), lambda: self.conflicts.take_all(False)),
        ]
        buttons = row(
            *ticking,
            STRETCH,
            button(tr("Cancel"), self.reject),
            button(tr("Import"), self.accept, primary=True),
        )
        self.setLayout(column(sentence, warning, (self.table, 1), self.add_runs, buttons, margin=14))
        if any(change.column in project.study.factor_names for change in merge.conflicts):
            warning.say(
                tr(
                    "Some settings differ. Unless they are the actual ones, check that the table belongs "
                    "to this experiment and that whole rows were sorted."
                ),
                "warning",
            )
        self.add_runs.setVisible(merge.new_runs > 0)
        for widget in (sentence, self.table, *ticking):
            widget.setVisible(count > 0)
        self.resize(720, 440 if count else 100)
