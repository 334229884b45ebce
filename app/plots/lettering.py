"""The type in which plots are lettered."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication, QPainter

from factorwise.app.theme import Theme

GAP = 5.0


def plot_font(pixels: int = 12, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that it is the same on a screen and in a file."""
    font = QFont(QGuiApplication.font().family())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class Lettering:
    """Measures and writes single lines of the usual size. `line` is their height."""

    def __init__(self, theme: Theme) -> None:
        self.theme = theme
        self.metrics = QFontMetricsF(plot_font())
        self.line = self.metrics.height()

    def width(self, *texts: str) -> float:
        """Of the widest."""
        return max(map(self.metrics.horizontalAdvance, texts), default=0.0)

    def elided(self, text: str, width: float) -> str:
        return self.metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)

    def write(
        self,
        painter: QPainter,
        at: QPointF,
        text: str,
        anchor: float,
        ink: str = "muted",
        *,
        upright: bool = False,
    ) -> None:
        """`anchor` is the share of the text that comes before `at`."""
        painter.save()
        painter.setPen(self.theme.colour(ink))
        painter.translate(at)
        painter.rotate(-90 if upright else 0)
        painter.drawText(QPointF(-anchor * self.width(text), self.metrics.capHeight() / 2), text)
        painter.restore()

    def write_title(
        self, painter: QPainter, centre: QPointF, text: str, room: float, *, upright: bool
    ) -> None:
        self.write(painter, centre, self.elided(text, room), 0.5, "text", upright=upright)
