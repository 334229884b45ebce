"""Finds text in the worksheet, a stretch at a time so that a long search leaves the window alive."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from factorwise.app.language import tr
from factorwise.app.widgets.items import ENTER
from factorwise.app.widgets.text import set_role
from factorwise.app.worksheet.grid import SheetGrid
from factorwise.app.worksheet.model import SheetModel

_CELLS_AT_A_TIME = 5_000


class Finder(QLineEdit):
    """Enter goes to the next cell that holds the text, Shift+Enter to the last, and Escape to the sheet."""

    def __init__(self, model: SheetModel, grid: SheetGrid) -> None:
        super().__init__(placeholderText=tr("Find"), clearButtonEnabled=True)
        self.setAccessibleName(tr("Find"))
        self.setMaximumWidth(180)
        self._model, self._grid = model, grid
        self._search: Iterator[None] = iter(())
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._go_on)
        self.textEdited.connect(lambda: set_role(self, ""))
        model.modelReset.connect(self._timer.stop)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def find_next(self, step: int = 1) -> None:
        if self.text().strip():
            self._search = self._stretches(self.text().strip().casefold(), step)
            self._timer.start()
            self._go_on()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self.find_next(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self._timer.stop()
            self._grid.setFocus()
        else:
            super().keyPressEvent(event)

    def _go_on(self) -> None:
        if next(self._search, True):
            self._timer.stop()

    def _stretches(self, wanted: str, step: int) -> Iterator[None]:
        model, current = self._model, self._grid.currentIndex()
        width, cells = len(model.columns), len(model.columns) * len(model.order)
        start = current.row() * width + current.column() if current.isValid() else -1
        for count in range(1, cells + 1):
            line, at = divmod((start + step * count) % cells, width)
            if wanted in model.columns[at].text(int(model.order[line]), exact=True).casefold():
                set_role(self, "")
                self._grid.go_to(line, at)
                return
            if count % _CELLS_AT_A_TIME == 0:
                yield
        set_role(self, "invalid")
