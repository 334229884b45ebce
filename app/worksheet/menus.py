"""The worksheet's actions, with their keys, and the menus that hold them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from factorwise.app.language import tr
from factorwise.app.titles import PLOT_RULES
from factorwise.app.worksheet.cell_commands import CellCommands
from factorwise.app.worksheet.run_commands import RunCommands
from factorwise.core.project.project import Project
from factorwise.core.study.columns import BLOCK, WHOLE_PLOT
from factorwise.core.study.responses import Response

_Keys = QKeySequence.StandardKey
_Command = Callable[[], object]


class SheetMenus:
    """Every command runs through `attempt`, which shows a refusal."""

    def __init__(
        self, owner: QWidget, cells: CellCommands, runs: RunCommands, attempt: Callable[[_Command], object]
    ) -> None:
        self._owner, self._runs, self._attempt = owner, runs, attempt
        self.runs = QMenu(owner)
        self.cells = QMenu(owner)
        add = partial(self._add, self.cells)
        add(tr("Cut"), cells.cut, _Keys.Cut)
        add(tr("Copy"), cells.copy, _Keys.Copy)
        add(tr("Copy with header"), partial(cells.copy, with_header=True), "Ctrl+Shift+C")
        add(tr("Paste"), cells.paste, _Keys.Paste)
        add(tr("Fill down"), cells.fill_down, "Ctrl+D")
        add(tr("Clear cells"), cells.clear, "Del; Backspace")
        add = partial(self._add, self.runs)
        add(tr("Add run"), runs.add_run, "Ins; Ctrl++")
        add(tr("Delete runs"), runs.delete_runs, "Ctrl+-")
        add(tr("Exclude runs"), partial(runs.include, False))
        add(tr("Include runs"), partial(runs.include, True))
        self._restore = add(tr("Restore planned settings"), runs.restore_planned)
        self.cells.addSeparator()
        self.cells.addActions(self.runs.actions())
        self.runs.addSeparator()
        add(tr("Draw a new run order"), runs.draw_run_order)
        self._plots = self.runs.addMenu(tr("Whole plots"))
        for rule, title in PLOT_RULES.items():
            self._add(self._plots, tr(title), partial(runs.derive_whole_plots, rule))

    def follow(self, project: Project) -> None:
        self._restore.setEnabled(project.worksheet.planned is not None)
        self._plots.menuAction().setVisible(any(factor.hard_to_change for factor in project.study.factors))

    def column_menu(self, project: Project, name: str, sort: Callable[[str, bool], None]) -> QMenu:
        menu, runs = QMenu(self._owner), self._runs
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add = partial(self._add, menu)
        add(tr("Sort ascending"), partial(sort, name, False))
        add(tr("Sort descending"), partial(sort, name, True))
        menu.addSeparator()
        response = next((each for each in project.study.responses if each.name == name), None)
        if response is not None:
            add(tr("Edit response…"), partial(runs.edit_response, response))
        elif name in project.worksheet.extras:
            add(tr("Use as a response…"), partial(runs.edit_response, Response(name=name)))
            add(tr("Use as blocks"), partial(runs.use_as_groups, name, BLOCK))
            add(tr("Use as whole plots"), partial(runs.use_as_groups, name, WHOLE_PLOT))
        if response is not None or name in project.worksheet.extras:
            add(tr("Remove column"), partial(runs.remove_column, name))
        return menu

    def _add(self, menu: QMenu, text: str, command: _Command, keys: _Keys | str = "") -> QAction:
        action = menu.addAction(text)
        if keys:
            action.setShortcuts(
                QKeySequence.listFromString(keys) if isinstance(keys, str) else QKeySequence.keyBindings(keys)
            )
        # The grid answers the keys, so that they keep their meaning in editors and other views.
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: self._attempt(command))
        return action
