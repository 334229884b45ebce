"""The axes around a plot's data: their grid, ticks and titles."""

import re
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from factorwise.app.plots.axis import Axis, ticks_of
from factorwise.app.plots.lettering import GAP, Lettering
from factorwise.app.plots.marks import Projection, pen
from factorwise.app.plots.short_names import short_names

_LEAST_WORD_WIDTH = 85.0
_MOST_LINES = 3
# Lines of ticks may come this close, as a share of their height.
_TIGHTEST = 0.8


class Frame:
    """It takes its room from `area`, which it shrinks. Nothing is written beyond `right_edge`."""

    def __init__(self, x: Axis, y: Axis, area: QRectF, right_edge: float, lettering: Lettering) -> None:
        self._x, self._y, self._area, self._right_edge, self._lettering = x, y, area, right_edge, lettering
        self._left_edge, title_depth = area.left(), lettering.line + GAP
        area.adjust(title_depth if y.title else 0, 0, 0, -title_depth if x.title else 0)
        y_ticks = ticks_of(y, area.height() - lettering.line)
        self._y_ticks = dict(zip(y_ticks, self._fitted([*y_ticks.values()], area.width() / 3), strict=True))
        area.setLeft(area.left() + lettering.width(*self._y_ticks.values()) + GAP)
        x_ticks, span = ticks_of(x, area.width() / 1.5), abs(np.ptp(x.range()))
        spacing = min(np.diff(sorted(x_ticks)), default=span) / span * area.width()
        labels, self._is_upright = self._arranged([*x_ticks.values()], spacing)
        self._x_ticks = dict(zip(x_ticks, labels, strict=True))
        self._x_depth = GAP + max((self._extent(lines)[1] for lines in labels), default=lettering.line)
        area.setBottom(area.bottom() - self._x_depth)

    def paint(self, painter: QPainter, project: Projection) -> None:
        area, lettering = self._area, self._lettering
        self._paint_x_ticks(painter, lambda place: area.left() + project.point(place, 0).x())
        self._paint_y_ticks(painter, lambda place: area.top() + project.point(0, place).y())
        painter.setPen(pen(lettering.theme.colour("faint")))
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
        below = QPointF(area.center().x(), area.bottom() + self._x_depth + GAP + lettering.line / 2)
        beside = QPointF(self._left_edge + lettering.line / 2, area.center().y())
        room = 2 * min(below.x(), self._right_edge - below.x())
        lettering.write_title(painter, below, self._x.title, room, upright=False)
        lettering.write_title(painter, beside, self._y.title, area.height() + 2 * GAP, upright=True)

    def _arranged(self, texts: list[str], spacing: float) -> tuple[list[list[str]], bool]:
        """Each tick's lines, and whether they stand upright. A product is broken before it is shortened."""
        lettering, depth = self._lettering, max(self._area.height() / 3, _LEAST_WORD_WIDTH)
        if not self._x.categories or lettering.width(*texts) + GAP <= spacing:
            return [[text] for text in texts], False
        broken = [re.split(r"(?<=\*)(?=.)", text) for text in texts]
        most_lines = max(map(len, broken), default=1)
        if most_lines <= _MOST_LINES:
            for room, is_upright in ((spacing - GAP, False), (depth, True)):
                labels = self._narrowed(texts, broken, room)
                fits = all(lettering.width(*lines) <= room for lines in labels)
                if fits and (not is_upright or most_lines * lettering.line <= spacing):
                    return labels, is_upright
        return [[text] for text in self._fitted(texts, depth)], True

    def _narrowed(self, texts: list[str], broken: list[list[str]], room: float) -> list[list[str]]:
        pairs = zip(broken, short_names(texts), strict=True)
        return [lines if self._lettering.width(*lines) <= room else [short] for lines, short in pairs]

    def _fitted(self, texts: list[str], width: float) -> list[str]:
        room = max(width, _LEAST_WORD_WIDTH)
        narrowed = self._narrowed(texts, [[text] for text in texts], room)
        return [self._lettering.elided(text, room) for (text,) in narrowed]

    def _extent(self, lines: list[str]) -> tuple[float, float]:
        """Of a tick's label: along the x axis, and down from it."""
        width, height = self._lettering.width(*lines), self._lettering.line * len(lines)
        return (height * _TIGHTEST, width) if self._is_upright else (width + 3, height)

    def _paint_x_ticks(self, painter: QPainter, pixel_of: Callable[[float], float]) -> None:
        area, lettering, written_to = self._area, self._lettering, -np.inf
        painter.setPen(pen(lettering.theme.colour("grid")))
        for place, lines in sorted(self._x_ticks.items()):
            across, top, half = pixel_of(place), area.bottom() + GAP, self._extent(lines)[0] / 2
            if not self._x.categories:
                painter.drawLine(QPointF(across, area.top()), QPointF(across, area.bottom()))
            if across - half < written_to or across + half > self._right_edge:
                continue
            written_to = across + half
            for number, text in enumerate(lines):
                if self._is_upright:
                    aside = (number - (len(lines) - 1) / 2) * lettering.line * _TIGHTEST
                    lettering.write(painter, QPointF(across + aside, top), text, 1.0, upright=True)
                else:
                    lettering.write(
                        painter, QPointF(across, top + (number + 0.5) * lettering.line), text, 0.5
                    )

    def _paint_y_ticks(self, painter: QPainter, pixel_of: Callable[[float], float]) -> None:
        area, lettering, written_to = self._area, self._lettering, np.inf
        painter.setPen(pen(lettering.theme.colour("grid")))
        for place, text in self._y_ticks.items():
            down = pixel_of(place)
            if not self._y.categories:
                painter.drawLine(QPointF(area.left(), down), QPointF(area.right(), down))
            if abs(written_to - down) >= lettering.line * _TIGHTEST:
                written_to = down
                lettering.write(painter, QPointF(area.left() - GAP, down), text, 1.0)
