"""The things that a plot is made of. Each paints itself in pixels.

pyqtgraph's own items paint in data units with cosmetic pens and cached bitmaps, which many SVG and
PDF readers draw wrongly. Painting in pixels gives the same picture everywhere.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from factorwise.core.arrays import Floats

# Far enough off any page, and near enough for the rasterizer.
_FAR = 1e5


@dataclass(frozen=True)
class Projection:
    """From data to pixels within `area`."""

    area: QRectF
    x_range: Sequence[float]
    y_range: Sequence[float]

    def __call__(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        across = (x - self.x_range[0]) / (self.x_range[1] - self.x_range[0]) * self.area.width()
        down = (self.y_range[1] - y) / (self.y_range[1] - self.y_range[0]) * self.area.height()
        return np.clip(across, -_FAR, _FAR), np.clip(down, -_FAR, _FAR)

    def point(self, x: float, y: float) -> QPointF:
        across, down = self(np.array([x]), np.array([y]))
        return QPointF(across[0], down[0])


def pen(colour: QColor | None, width: float = 1.0, dashed: bool = False) -> QPen:
    if colour is None:
        return QPen(Qt.PenStyle.NoPen)
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(colour, width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def thinned(spots: Floats, cell: float) -> Floats:
    """The finite ones of these (x, y) pixels; of a great many, one in each cell of this size."""
    finite: Floats = spots[np.isfinite(spots).all(axis=1)]
    if len(finite) <= 2000:
        return finite
    cells = np.round(finite / cell)
    return finite[np.unique(cells[:, 0] * 1e6 + cells[:, 1], return_index=True)[1]]


def _polyline(across: Floats, down: Floats) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(across, down, connect="finite")
    return path


class Mark:
    def paint(self, painter: QPainter, project: Projection) -> None:
        raise NotImplementedError

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        """The mark as the legend shows it."""
        raise NotImplementedError

    def hit(self, project: Projection, at: QPointF) -> int | None:
        """The index of the item under a pixel."""
        return None


@dataclass(frozen=True)
class Dots(Mark):
    x: Floats
    y: Floats
    colour: QColor
    edge: QColor
    size: float
    symbol: str
    hollow: bool = False

    def paint(self, painter: QPainter, project: Projection) -> None:
        self._stamp(painter, thinned(np.column_stack(project(self.x, self.y)), self.size / 2).tolist())

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        self._stamp(painter, [[box.center().x(), box.center().y()]])

    def hit(self, project: Projection, at: QPointF) -> int | None:
        across, down = project(self.x, self.y)
        distance = np.nan_to_num(np.hypot(across - at.x(), down - at.y()), nan=np.inf)
        return int(distance.argmin()) if len(distance) and distance.min() <= self.size / 2 + 4 else None

    def _stamp(self, painter: QPainter, spots: list[list[float]]) -> None:
        shape = QTransform.fromScale(self.size, self.size).map(
            pg.graphicsItems.ScatterPlotItem.Symbols[self.symbol]
        )
        painter.setPen(pen(self.colour, 1.6) if self.hollow else pen(self.edge, 0.7))
        painter.setBrush(Qt.BrushStyle.NoBrush if self.hollow else self.colour)
        for across, down in spots:
            painter.drawPath(shape.translated(across, down))


@dataclass(frozen=True)
class Line(Mark):
    """NaN breaks the line."""

    x: Floats
    y: Floats
    pen: QPen

    def paint(self, painter: QPainter, project: Projection) -> None:
        painter.strokePath(_polyline(*project(self.x, self.y)), self.pen)

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(self.pen)
        painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()))


@dataclass(frozen=True)
class Rule(Line):
    """A line across the whole plot: vertical if `x` holds its place, horizontal if `y` does."""

    def paint(self, painter: QPainter, project: Projection) -> None:
        x = np.repeat(self.x, 2) if len(self.x) else np.array(project.x_range)
        y = np.repeat(self.y, 2) if len(self.y) else np.array(project.y_range)
        painter.strokePath(_polyline(*project(x, y)), self.pen)


@dataclass(frozen=True)
class Area(Mark):
    """Rings filled by the even-odd rule, so that a ring inside another is a hole."""

    rings: Sequence[Floats]
    fill: QColor
    pen: QPen

    def paint(self, painter: QPainter, project: Projection) -> None:
        if self.rings:
            gap = np.full((1, 2), np.nan)
            corners = np.vstack([part for ring in self.rings for part in (ring, ring[:1], gap)])
            painter.setPen(self.pen)
            painter.setBrush(self.fill)
            painter.drawPath(_polyline(*project(corners[:, 0], corners[:, 1])))

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        painter.fillRect(box.adjusted(3, 3, -3, -3), self.fill)


@dataclass(frozen=True)
class Boxes(Mark):
    """Bars or the cells of a map. `edges` has a row of left, right, bottom and top for each."""

    edges: Floats
    fills: Sequence[QColor]

    def paint(self, painter: QPainter, project: Projection) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        left, right, top, bottom = self._pixels(project)
        boxes = np.column_stack([left, top, np.maximum(right - left, 0.6), np.maximum(bottom - top, 0.6)])
        for box, fill, is_known in zip(
            boxes.tolist(), self.fills, np.isfinite(boxes).all(axis=1), strict=True
        ):
            if is_known:
                painter.fillRect(QRectF(*box), fill)
        painter.restore()

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        if self.fills:
            painter.fillRect(box.adjusted(3, 3, -3, -3), self.fills[0])

    def hit(self, project: Projection, at: QPointF) -> int | None:
        left, right, top, bottom = self._pixels(project)
        # A bar too short to see can still be pointed at.
        beyond_x = abs(at.x() - (left + right) / 2) - np.maximum((right - left) / 2, 6)
        beyond_y = abs(at.y() - (top + bottom) / 2) - np.maximum((bottom - top) / 2, 6)
        beyond = np.nan_to_num(np.maximum(beyond_x, beyond_y), nan=np.inf)
        return int(beyond.argmin()) if len(beyond) and beyond.min() <= 0 else None

    def outline(self, project: Projection, index: int) -> QRectF:
        left, right, top, bottom = (side[index] for side in self._pixels(project))
        return QRectF(left, top, right - left, bottom - top)

    def _pixels(self, project: Projection) -> tuple[Floats, Floats, Floats, Floats]:
        across, down = project(self.edges[:, :2], self.edges[:, 2:])
        return across.min(axis=1), across.max(axis=1), down.min(axis=1), down.max(axis=1)
