"""What the worksheet's marks mean."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from factorwise.app.language import tr
from factorwise.app.theme import current_theme
from factorwise.app.widgets.layouts import STRETCH, row
from factorwise.app.widgets.text import Label
from factorwise.app.worksheet.marks import ACTUAL, MISSING, OUTSIDE, Mark
from factorwise.core.messages import msg

_EXCLUDED = Mark(msg("Excluded"), "window")


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._labels = {
            mark: Label(tr(mark.title), wrap=False) for mark in (MISSING, OUTSIDE, ACTUAL, _EXCLUDED)
        }
        for mark, label in self._labels.items():
            font = label.font()
            font.setBold(mark.is_bold)
            font.setItalic(mark.is_italic)
            font.setStrikeOut(mark is _EXCLUDED)
            label.setFont(font)
        self.setLayout(row(*self._labels.values(), STRETCH, spacing=6))
        self._tint()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._tint()
        super().changeEvent(event)

    def _tint(self) -> None:
        theme = current_theme()
        for mark, label in self._labels.items():
            tint = theme.colour(mark.tint).name()
            label.setStyleSheet(
                f"background: {tint}; color: {theme.muted}; border: 1px solid {theme.grid}; padding: 1px 8px"
            )
