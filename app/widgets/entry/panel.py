"""An editable table with its problems shown right under it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from factorwise.app.language import tr
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.table import EntryTable
from factorwise.app.widgets.layouts import column
from factorwise.app.widgets.text import Notice
from factorwise.core.messages import InputError


class TablePanel(QWidget):
    """The notice tells of the current row's problem, or else the first."""

    def __init__(self, rows: EntryModel, name: str) -> None:
        super().__init__()
        self.rows = rows
        self.table = EntryTable(rows, name)
        self.notice = Notice()
        self.problems: Sequence[InputError] = ()
        self.setFocusProxy(self.table)
        self.setLayout(column((self.table, 1), self.notice, spacing=4))
        self.table.selectionModel().currentChanged.connect(self._tell)

    def show_problems(self, problems: Sequence[InputError]) -> None:
        """A problem whose place ends in a row and a column's key marks that cell."""
        self.problems = problems
        self.rows.show_problems(problems)
        self._tell()

    def obstacle(self) -> str:
        return tr(self.problems[0].message) if self.problems else ""

    def point_at_problem(self) -> None:
        if self.problems:
            match self.problems[0].place[-2:]:
                case (int(row), str(key)):
                    self.table.go_to(row, key)
            self.table.setFocus()
            self.notice.say(self.obstacle())

    def _tell(self) -> None:
        current = self.table.currentIndex().row()
        in_row = (each for each in self.problems if each.place[-2:-1] == (current,))
        problem = next(in_row, self.problems[0] if self.problems else None)
        if problem is None or not (self.rows.entries or self.table.editor):
            self.notice.say("")
        else:
            self.notice.say(tr(problem.message), "info" if self._is_unfinished(problem) else "error")

    def _is_unfinished(self, problem: InputError) -> bool:
        """A cell that is yet to be filled in is no mistake."""
        current = self.table.currentIndex()
        typed_in = None if self.table.editor is None else (current.row(), current.column())
        for at, each in enumerate(self.rows.columns):
            match problem.place[-2:]:
                case (int(row), each.key):
                    return (row, at) != typed_in and not self.rows.entry(row).text(each)
        return False
