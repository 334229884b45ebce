"""The Worksheet: where results are typed, pasted and imported."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPushButton, QTableView

from factorwise.app.document import Document
from factorwise.app.files.import_dialog import import_results
from factorwise.app.files.run_sheet import print_run_sheet
from factorwise.app.findings import RunKey
from factorwise.app.language import tr, trn
from factorwise.app.results.view import View
from factorwise.app.widgets.fields import Choice, button
from factorwise.app.widgets.layouts import STRETCH, chain_focus, column, row
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.worksheet.cell_commands import CellCommands
from factorwise.app.worksheet.finder import Finder
from factorwise.app.worksheet.grid import SheetGrid
from factorwise.app.worksheet.legend import Legend
from factorwise.app.worksheet.menus import SheetMenus
from factorwise.app.worksheet.model import SheetModel
from factorwise.app.worksheet.run_commands import RunCommands
from factorwise.core.messages import InputError
from factorwise.core.project.changes import runs_to_do
from factorwise.core.project.project import Project
from factorwise.core.study.columns import EXP_NO, RUN_ORDER

# Marking more runs than this in the plots would tell nothing.
_MOST_SHARED = 500


class WorksheetView(View):
    help_page = "worksheet"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._is_following = False
        self.model = SheetModel(self)
        self.grid = SheetGrid(self.model, self._store)
        # Before the menus are made, or Qt ties the view to their Tab order instead of the window's.
        self.setFocusProxy(self.grid)
        self.cells = CellCommands(document, self.model, self.grid)
        self.runs = RunCommands(document, self.model, self.grid)
        self.menus = SheetMenus(self, self.cells, self.runs, self._run)
        self.grid.key_actions = self.menus.cells.actions()
        self.finder = Finder(self.model, self.grid)
        self.order = Choice(name=tr("Sort by"))
        self.units = Choice([(False, tr("Real units")), (True, tr("Scaled units"))], tr("Units"))
        self.count, self.notice = Label(role="finding"), Notice()
        self._arrange()
        self._connect()

    def _arrange(self) -> None:
        importing = self._button(tr("Import results…"), lambda: import_results(self, self.document))
        printing = self._button(tr("Print run sheet…"), lambda: print_run_sheet(self, self.document.project))
        runs = QPushButton(tr("Runs"))
        runs.setMenu(self.menus.runs)
        tools = self.order, self.units, runs, self._button(tr("Add response…"), self.runs.edit_response)
        top, bar = row((self.count, 1), printing, importing), row(*tools, STRETCH, self.finder)
        self.setLayout(column(top, bar, (self.grid, 1), self.notice, Legend(), margin=12))
        # Tab enters the view at the grid, and Escape leads on from there to the tools.
        chain_focus([self.grid, *tools, self.finder, printing, importing])

    def _button(self, text: str, command: Callable[[], object]) -> QPushButton:
        return button(text, partial(self._run, command))

    def _connect(self) -> None:
        grid = self.grid
        self.order.chosen.connect(self.sort)
        self.units.chosen.connect(self._switch_units)
        self.model.include_toggled.connect(lambda line, included: self.runs.include(included, line))
        self.document.loaded.connect(self.model.forget)
        self.document.selection_changed.connect(self._follow_selection)
        grid.selectionModel().selectionChanged.connect(self._share_selection)
        for table in (grid, grid.frozen):
            header = table.horizontalHeader()
            header.sectionDoubleClicked.connect(self._sort_by_section)
            for widget, show in ((table, self._show_cell_menu), (header, self._show_column_menu)):
                widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
                widget.customContextMenuRequested.connect(partial(show, table))
        for keys, act in (
            (QKeySequence.StandardKey.Find, self.finder.begin),
            (QKeySequence.StandardKey.FindNext, self.finder.find_next),
            (QKeySequence.StandardKey.FindPrevious, partial(self.finder.find_next, -1)),
        ):
            QShortcut(keys, self, act)

    def refresh(self, project: Project, *, sort: bool = False) -> None:
        grid, is_first = self.grid, self.model.project is None
        line, place = grid.currentIndex().row(), grid.currentIndex().column()
        self._is_following = True
        order = self.model.order
        self.model.show(project, sort=sort)
        if self.model.order is not order:
            grid.drop_editor()
        if is_first:
            grid.go_to(*self._first_gap(project))
        elif not grid.currentIndex().isValid():
            grid.go_to(line, place)
        self._is_following = False
        if is_first:
            self._follow_selection()
        orders = {EXP_NO: tr("Standard order"), RUN_ORDER: tr("Run order")}
        self.order.set_options(
            (each.name, orders.get(each.name) or tr("By {name}", name=each.title))
            for each in sorted(self.model.columns, key=lambda each: each.name not in orders)
        )
        self.order.set_value(self.model.sorted_by)
        self.units.set_value(self.model.is_scaled)
        self.menus.follow(project)
        self.count.setText(_progress(project))
        self.notice.say("")

    def commit_pending(self) -> None:
        self.grid.commit_editor()

    def sort(self, name: str, descending: bool = False) -> None:
        self.commit_pending()
        self.model.sorted_by, self.model.is_descending = name, descending
        self.refresh(self.document.project, sort=True)
        self._follow_selection()

    def _sort_by_section(self, section: int) -> None:
        name = self.model.columns[section].name
        self.sort(name, name == self.model.sorted_by and not self.model.is_descending)

    def _switch_units(self, is_scaled: bool) -> None:
        self.commit_pending()
        self.model.is_scaled = is_scaled
        self.refresh(self.document.project)

    def _first_gap(self, project: Project) -> tuple[int, int]:
        """Where typing will begin: the first result of the first run that is still to do."""
        waiting = np.flatnonzero(runs_to_do(project.study, project.worksheet)[self.model.order])
        place = next((at for at, each in enumerate(self.model.columns) if each.kind == "result"), 0)
        return int(waiting[0]) if len(waiting) else 0, place

    def _store(self, line: int, place: int, text: str) -> bool:
        return self._attempt(partial(self.cells.enter, line, place, text))

    def _run(self, command: Callable[[], object]) -> None:
        self.commit_pending()
        self._attempt(command)

    def _attempt(self, command: Callable[[], object]) -> bool:
        try:
            command()
        except InputError as error:
            self.notice.say(tr(error.message))
            return False
        self.notice.say("")
        return True

    def _share_selection(self) -> None:
        if not self._is_following and self.model.project is not None:
            numbers = self.model.project.worksheet.exp_no[self.model.order[self.grid.selected_lines()]]
            self._is_following = True
            self.document.select(*map(RunKey, numbers.tolist() if len(numbers) <= _MOST_SHARED else ()))
            self._is_following = False

    def _follow_selection(self) -> None:
        numbers = [key.exp_no for key in self.document.selection if isinstance(key, RunKey)]
        if self._is_following or self.model.project is None or not numbers:
            return
        shown = self.model.project.worksheet.exp_no[self.model.order]
        if lines := np.flatnonzero(np.isin(shown, numbers)).tolist():
            self._is_following = True
            place = self.grid.currentIndex().column()
            self.grid.go_to(lines[0], place)
            self.grid.select_blocks([(range(line, line + 1), range(place, place + 1)) for line in lines])
            self._is_following = False

    def _show_cell_menu(self, table: QTableView, at: QPoint) -> None:
        self.menus.cells.popup(table.viewport().mapToGlobal(at))

    def _show_column_menu(self, table: QTableView, at: QPoint) -> None:
        header = table.horizontalHeader()
        if (section := header.logicalIndexAt(at)) >= 0:
            menu = self.menus.column_menu(self.document.project, self.model.columns[section].name, self.sort)
            menu.popup(header.mapToGlobal(at))


def _progress(project: Project) -> str:
    sheet = project.worksheet
    included, waiting = int(sheet.included.sum()), int(runs_to_do(project.study, sheet).sum())
    if not len(sheet):
        return tr("There are no runs yet. Add one under Runs, or import a table.")
    if not project.study.responses:
        return tr("There is no response yet. Add one to enter results.")
    if waiting:
        text = trn(
            "{count} run of {total} is still to do.",
            "{count} runs of {total} are still to do.",
            waiting,
            total=included,
        )
    else:
        text = trn("{count} run has its results.", "All {count} runs have their results.", included)
    if excluded := len(sheet) - included:
        text += " " + trn("{count} more is excluded.", "{count} more are excluded.", excluded)
    return text
