"""The report's pages as the PDF will have them. Only those in sight are painted."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from factorwise.app.language import tr
from factorwise.app.report.pages import PAGE, Pages
from factorwise.app.theme import LIGHT, current_theme

_GAP = 12
_LARGEST_SCALE = 1.25


class Preview(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.pages: Pages | None = None
        self._pictures: dict[int, QPixmap] = {}
        self.setAccessibleName(tr("Preview"))
        self.verticalScrollBar().setSingleStep(40)

    def show_pages(self, pages: Pages | None) -> None:
        self.pages = pages
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, top = self.viewport(), self.verticalScrollBar().value()
        size = PAGE * self._scale
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), current_theme().colour("border"))
            if self.pages is None:
                return
            in_sight = range(
                top // self._pitch, min((top + view.height()) // self._pitch + 1, len(self.pages))
            )
            self._pictures = {at: self._pictures.get(at) or self._picture(self.pages, at) for at in in_sight}
            for index, picture in self._pictures.items():
                corner = QPointF(round((view.width() - size.width()) / 2), _GAP + index * self._pitch - top)
                painter.drawPixmap(corner, picture)

    @property
    def _scale(self) -> float:
        return max(min((self.viewport().width() - 2 * _GAP) / PAGE.width(), _LARGEST_SCALE), 0.2)

    @property
    def _pitch(self) -> int:
        return round(PAGE.height() * self._scale) + _GAP

    def _picture(self, pages: Pages, index: int) -> QPixmap:
        picture = QPixmap((PAGE * self._scale * self.devicePixelRatioF()).toSize())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(LIGHT.colour("paper"))
        with QPainter(picture) as painter:
            painter.scale(self._scale, self._scale)
            pages.paint(painter, index)
        return picture

    def _fit(self) -> None:
        self._pictures = {}
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(len(self.pages or ()) * self._pitch + _GAP - height, 0))
        bar.setPageStep(height)
        self.viewport().update()
