"""Lays out a canvas and paints it with any QPainter: one drawing for the screen and every file."""

from collections.abc import Collection, Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from factorwise.app.findings import Figure, Key
from factorwise.app.plots.annotations import paint_annotations
from factorwise.app.plots.canvas import Canvas, Series
from factorwise.app.plots.colour_key import ColourKey
from factorwise.app.plots.frame import Frame
from factorwise.app.plots.lettering import GAP, Lettering, plot_font
from factorwise.app.plots.marks import Boxes, Dots, Projection, pen
from factorwise.app.theme import Theme

_MARGIN = 10.0
_SAMPLE_WIDTH = 22.0
_LEAST_SIDE = 20.0


class Scene:
    """A figure at one size. `area` is where the data lie; `project` maps data into it."""

    def __init__(self, figure: Figure, theme: Theme, size: QSizeF, *, is_panel: bool = False) -> None:
        self.figure = figure
        self.canvas = Canvas(theme)
        figure.draw(self.canvas)
        self._lettering = Lettering(theme)
        self._line, scale = self._lettering.line, self.canvas.colour_scale
        self._key = None if scale is None else ColourKey(scale, self._lettering)
        self._title_font = plot_font(12) if is_panel else plot_font(13, bold=True)
        self.panels = [
            [Scene(each, theme, size, is_panel=True) for each in line] for line in self.canvas.panels
        ]
        self.resize(size)

    def resize(self, size: QSizeF, reserved_right: float = 0.0) -> None:
        """`reserved_right` keeps the end of the title's line free for buttons."""
        self._size = size
        canvas = self.canvas
        title_room = QRectF(_MARGIN, _MARGIN - 2, size.width() - 2 * _MARGIN - reserved_right, size.height())
        title = QFontMetricsF(self._title_font).boundingRect(
            title_room, Qt.TextFlag.TextWordWrap, self.figure.title
        )
        self._title_box = QRectF(
            title_room.topLeft(), QSizeF(title_room.width(), title.height() if self.figure.title else 0)
        )
        top = self._lay_out_legend(self._title_box.bottom() + GAP) + GAP
        self.area = QRectF(
            QPointF(_MARGIN, top), QPointF(size.width() - 1.6 * _MARGIN, self._lay_out_footnote())
        )
        self.area.setRight(self.area.right() - (self._key.width if self._key else 0))
        self._x_range, self._y_range = canvas.x.range(), canvas.y.range()
        has_frame = canvas.has_axes and not self.panels
        self._frame = (
            Frame(canvas.x, canvas.y, self.area, size.width(), self._lettering) if has_frame else None
        )
        self.area.setSize(self.area.size().expandedTo(QSizeF(_LEAST_SIDE, _LEAST_SIDE)))
        if canvas.has_equal_units:
            centre = self.area.center()
            spans = QSizeF(abs(np.ptp(self._x_range)), abs(np.ptp(self._y_range)))
            self.area.setSize(spans.scaled(self.area.size(), Qt.AspectRatioMode.KeepAspectRatio))
            self.area.moveCenter(centre)
        self.project = Projection(QRectF(QPointF(), self.area.size()), self._x_range, self._y_range)
        for _, _, panel, box in self._placed_panels():
            panel.resize(box.size())

    def panel_at(self, pixel: QPointF) -> tuple[int, int, "Scene", QPointF]:
        """The row, column, scene and corner of the panel under a pixel, or else of this scene."""
        for row, column, panel, box in self._placed_panels():
            if box.contains(pixel):
                return row, column, panel, box.topLeft()
        return 0, 0, self, QPointF()

    def data_at(self, pixel: QPointF) -> tuple[float, float]:
        across = (pixel.x() - self.area.left()) / self.area.width()
        up = (self.area.bottom() - pixel.y()) / self.area.height()
        (left, right), (bottom, top) = self._x_range, self._y_range
        return left + across * (right - left), bottom + up * (top - bottom)

    def item_at(self, pixel: QPointF) -> tuple[Series, int] | None:
        for series in reversed(self.canvas.series):
            index = series.mark.hit(self.project, pixel - self.area.topLeft())
            if index is not None:
                return series, index
        return None

    def paint(self, painter: QPainter, selection: Collection[Key] = ()) -> None:
        canvas, theme = self.canvas, self.canvas.theme
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.fillRect(QRectF(QPointF(), self._size), theme.colour("paper"))
        painter.setPen(theme.colour("text"))
        painter.setFont(self._title_font)
        painter.drawText(self._title_box, Qt.TextFlag.TextWordWrap, self.figure.title)
        painter.setFont(plot_font())
        painter.setPen(theme.colour("muted"))
        painter.drawText(self._footnote_box, Qt.TextFlag.TextWordWrap, canvas.footnote)
        for series, at in self._legend:
            series.mark.paint_sample(painter, QRectF(at, QSizeF(_SAMPLE_WIDTH, self._line)))
            beside = at + QPointF(_SAMPLE_WIDTH + 3, self._line / 2)
            self._lettering.write(painter, beside, series.name, 0.0, "text")
        if self._frame is not None:
            self._frame.paint(painter, self.project)
        if self._key is not None:
            self._key.paint(painter, self.area)
        for _, _, panel, box in self._placed_panels():
            painter.translate(box.topLeft())
            panel.paint(painter, selection)
            painter.translate(-box.topLeft())
        self._paint_marks(painter, selection)
        painter.restore()

    def _paint_marks(self, painter: QPainter, selection: Collection[Key]) -> None:
        canvas = self.canvas
        painter.translate(self.area.topLeft())
        for series in canvas.series:
            # Points on the limits are drawn whole; lines and areas end at the frame.
            overhang = 8 if isinstance(series.mark, Dots) else 0
            painter.setClipRect(self.project.area.adjusted(-overhang, -overhang, overhang, overhang))
            series.mark.paint(painter, self.project)
            self._paint_selection(painter, series, selection)
        painter.setClipping(False)
        dots = [series.mark for series in canvas.series if isinstance(series.mark, Dots)]
        paint_annotations(painter, self.project, canvas.annotations, dots)

    def _placed_panels(self) -> Iterator[tuple[int, int, "Scene", QRectF]]:
        for row, line in enumerate(self.panels):
            width = self.area.width() / max(map(len, self.panels))
            height = self.area.height() / len(self.panels)
            for column, panel in enumerate(line):
                corner = self.area.topLeft() + QPointF(column * width, row * height)
                yield row, column, panel, QRectF(corner, QSizeF(width, height))

    def _lay_out_footnote(self) -> float:
        """Returns where the room above it ends."""
        room = QRectF(QPointF(), self._size).adjusted(_MARGIN, 0, -_MARGIN, -_MARGIN)
        text = self.canvas.footnote
        metrics = self._lettering.metrics
        height = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() if text else 0
        self._footnote_box = room.adjusted(0, room.height() - height, 0, 0)
        return self._footnote_box.top() - (GAP if text else 0)

    def _lay_out_legend(self, top: float) -> float:
        self._legend: list[tuple[Series, QPointF]] = []
        at = QPointF(_MARGIN, top)
        for series in {each.name: each for each in self.canvas.series if each.name}.values():
            width = _SAMPLE_WIDTH + self._lettering.width(series.name) + 3 * GAP
            if self._legend and at.x() + width > self._size.width():
                at = QPointF(_MARGIN, at.y() + self._line)
            self._legend.append((series, QPointF(at)))
            at += QPointF(width, 0)
        return at.y() + (self._line if self._legend else 0)

    def _paint_selection(self, painter: QPainter, series: Series, selection: Collection[Key]) -> None:
        painter.setPen(pen(self.canvas.theme.colour("text"), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        mark = series.mark
        for index in (at for at, key in enumerate(series.keys if selection else ()) if key in selection):
            if isinstance(mark, Boxes):
                painter.drawRect(mark.outline(self.project, index).adjusted(-1.5, -1.5, 1.5, 1.5))
            elif isinstance(mark, Dots):
                radius = mark.size / 2 + 3
                painter.drawEllipse(self.project.point(mark.x[index], mark.y[index]), radius, radius)
