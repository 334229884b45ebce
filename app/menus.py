"""The main window's menus and shortcuts."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from factorwise import __version__
from factorwise.app.appearance import follow_theme
from factorwise.app.examples import EXAMPLES
from factorwise.app.language import LANGUAGES, tr
from factorwise.app.preferences import preference, preferences
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.text import literal
from factorwise.app.workspace import VIEWS

if TYPE_CHECKING:
    from factorwise.app.main_window import MainWindow

_Keys = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._need_a_project: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu(tr("&File")))
        self._fill_edit(bar.addMenu(tr("&Edit")))
        self._fill_study(bar.addMenu(tr("&Study")))
        self._fill_view(bar.addMenu(tr("&View")))
        self._fill_help(bar.addMenu(tr("&Help")))

    def follow(self, *, shows_project: bool) -> None:
        for action in self._need_a_project:
            action.setEnabled(shows_project)
        stack = self._window.document.undo_stack
        self.undo.setEnabled(shows_project and stack.canUndo())
        self.redo.setEnabled(shows_project and stack.canRedo())
        self.undo.setText(
            tr("&Undo: {step}", step=literal(stack.undoText())) if stack.canUndo() else tr("&Undo")
        )
        self.redo.setText(
            tr("&Redo: {step}", step=literal(stack.redoText())) if stack.canRedo() else tr("&Redo")
        )

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: _Keys | str = "",
        *,
        always: bool = False,
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts([QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys))
        action.triggered.connect(lambda: act())
        if not always:
            self._need_a_project.append(action)
        return action

    def _fill_file(self, menu: QMenu) -> None:
        window, files = self._window, self._window.files
        self._add(menu, tr("&New design…"), window.new_design, _Keys.New, always=True)
        self._add(
            menu, tr("&Open…"), partial(window.outside_wizard, files.open_dialog), _Keys.Open, always=True
        )
        recent = menu.addMenu(tr("Open &recent"))
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        examples = menu.addMenu(tr("Worked examples"))
        for example in EXAMPLES:
            self._add(examples, tr(example.title), partial(window.open_example, example), always=True)
        analyse = partial(window.outside_wizard, files.analyse_existing)
        self._add(menu, tr("Analyse existing &data…"), analyse, always=True)
        menu.addSeparator()
        self.save = self._add(menu, tr("&Save"), files.save, _Keys.Save)
        self._add(menu, tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, tr("&Import results…"), files.import_results, "Ctrl+I")
        self._add(menu, tr("&Export worksheet…"), files.export_worksheet, "Ctrl+E")
        self._add(menu, tr("Export study file…"), files.export_study)
        self._add(menu, tr("&Print run sheet…"), files.print_run_sheet, _Keys.Print)
        self._add(menu, tr("Save run sheet as PDF…"), files.save_run_sheet)
        menu.addSeparator()
        self._add(menu, tr("&Close project"), window.close_project, "Ctrl+W")
        self._add(menu, tr("&Quit"), window.close, "Ctrl+Q", always=True).setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.files.recent():
            self._add(menu, literal(str(path)), partial(self._window.open_path, path), always=True)
        if menu.isEmpty():
            menu.addAction(tr("No recent projects")).setEnabled(False)

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._window.document.undo_stack
        self.undo = self._add(menu, "", stack.undo, _Keys.Undo)
        self.redo = self._add(menu, "", stack.redo, _Keys.Redo)
        self.redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        menu.addSeparator()
        for text, keys in ((tr("Cu&t"), _Keys.Cut), (tr("&Copy"), _Keys.Copy), (tr("&Paste"), _Keys.Paste)):
            # The keys are only shown: tables and fields answer them themselves.
            shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            self._add(menu, f"{text}\t{shown}", partial(_press, keys), always=True)

    def _fill_study(self, menu: QMenu) -> None:
        self.revise = self._add(menu, tr("&Revise study…"), self._window.revise_study, "Ctrl+R")
        self.next_runs = self._add(menu, tr("&Next runs…"), self._window.plan_next_runs)

    def _fill_view(self, menu: QMenu) -> None:
        for number, (name, entry) in enumerate(VIEWS.items(), 1):
            self._add(
                menu, tr(entry.title), partial(self._window.workspace.enter_view, name), f"Ctrl+{number}"
            )
        menu.addSeparator()
        system = {"system": tr("As the system")}
        themes = system | {"light": tr("Light"), "dark": tr("Dark")}
        self._fill_preference(menu.addMenu(tr("&Theme")), "theme", themes, follow_theme)
        self._fill_preference(
            menu.addMenu(tr("&Language")), "language", system | LANGUAGES, self._language_changed
        )

    def _fill_preference(
        self, menu: QMenu, key: str, options: Mapping[str, str], then: Callable[[], None]
    ) -> None:
        def choose(value: str) -> None:
            preferences().setValue(key, value)
            then()

        group = QActionGroup(menu)
        for value, text in options.items():
            action = group.addAction(self._add(menu, text, partial(choose, value), always=True))
            action.setCheckable(True)
            action.setChecked(value == preference(key, "system"))

    def _language_changed(self) -> None:
        text = tr("The language changes when Factorwise is next started. The translations are model-made.")
        dialogs.inform(self._window, text)

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, tr("&Help for this page"), window.show_help, "F1", always=True)
        self._add(menu, tr("&Tutorial"), partial(window.show_help, "tutorial"), always=True)
        about = tr(
            "Factorwise {version}\nDesign of experiments, under the MIT licence.\n\n"
            "Built with Python, NumPy, SciPy and Qt for Python (LGPL). The translations are model-made.",
            version=__version__,
        )
        action = self._add(menu, tr("&About Factorwise"), partial(dialogs.inform, window, about), always=True)
        action.setMenuRole(QAction.MenuRole.AboutRole)


def _press(keys: _Keys) -> None:
    """Act as if the keys were pressed in the control that has the focus."""
    if (widget := QApplication.focusWidget()) is not None:
        combination = QKeySequence(keys)[0]  # type: ignore[index]
        QApplication.sendEvent(
            widget, QKeyEvent(QEvent.Type.KeyPress, combination.key(), combination.keyboardModifiers())
        )
