"""Lays out a canvas and paints it with any QPainter: one drawing for the screen and every file."""

from collections.abc import Collection, Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from factorwise.app.findings import Figure, Key
from factorwise.app.language import format_number
from factorwise.app.plots.annotations import paint_annotations, plot_font
from factorwise.app.plots.canvas import Canvas, Series
from factorwise.app.plots.colour_scales import ColourScale
from factorwise.app.plots.marks import Boxes, Dots, Projection, pen
from factorwise.app.plots.ticks import ticks_of
from factorwise.app.theme import Theme

_MARGIN = 10.0
_GAP = 5.0
_SAMPLE_WIDTH = 22.0
_KEY_WIDTH = 14.0
_LEAST_SIDE = 20.0


class Scene:
    """A figure at one size. `area` is where the data lie; `project` maps data into it."""

    def __init__(self, figure: Figure, theme: Theme, size: QSizeF, *, is_panel: bool = False) -> None:
        self.figure = figure
        self.canvas = Canvas(theme)
        figure.draw(self.canvas)
        self._metrics = QFontMetricsF(plot_font())
        self._line = self._metrics.height()
        self._title_font = plot_font(12) if is_panel else plot_font(13, bold=True)
        self.panels = [
            [Scene(each, theme, size, is_panel=True) for each in line] for line in self.canvas.panels
        ]
        self.canvas.has_axes &= not self.panels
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
        top = self._lay_out_legend(self._title_box.bottom() + _GAP) + _GAP
        self.area = QRectF(
            QPointF(_MARGIN, top), QPointF(size.width() - 1.6 * _MARGIN, self._lay_out_footnote())
        )
        if canvas.colour_scale is not None:
            widest = max(map(self._metrics.horizontalAdvance, self._key_ticks(canvas.colour_scale).values()))
            self.area.setRight(self.area.right() - _KEY_WIDTH - widest - 2 * _GAP - self._line)
        self._x_range, self._y_range = canvas.x.range(), canvas.y.range()
        if canvas.has_axes:
            self._lay_out_axes()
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
            self._write(painter, at + QPointF(_SAMPLE_WIDTH + 3, self._line / 2), series.name, "text", 0.0)
        if canvas.has_axes:
            self._paint_axes(painter)
        if canvas.colour_scale is not None:
            self._paint_colour_key(painter, canvas.colour_scale)
        for _, _, panel, box in self._placed_panels():
            painter.translate(box.topLeft())
            panel.paint(painter, selection)
            painter.translate(-box.topLeft())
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
        painter.restore()

    def _placed_panels(self) -> Iterator[tuple[int, int, "Scene", QRectF]]:
        for row, line in enumerate(self.panels):
            width, height = (
                self.area.width() / max(map(len, self.panels)),
                self.area.height() / len(self.panels),
            )
            for column, panel in enumerate(line):
                corner = self.area.topLeft() + QPointF(column * width, row * height)
                yield row, column, panel, QRectF(corner, QSizeF(width, height))

    def _lay_out_footnote(self) -> float:
        """Returns where the room above it ends."""
        room = QRectF(QPointF(), self._size).adjusted(_MARGIN, 0, -_MARGIN, -_MARGIN)
        text = self.canvas.footnote
        height = self._metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() if text else 0
        self._footnote_box = room.adjusted(0, room.height() - height, 0, 0)
        return self._footnote_box.top() - (_GAP if text else 0)

    def _lay_out_legend(self, top: float) -> float:
        self._legend: list[tuple[Series, QPointF]] = []
        at = QPointF(_MARGIN, top)
        for series in {each.name: each for each in self.canvas.series if each.name}.values():
            width = _SAMPLE_WIDTH + self._metrics.horizontalAdvance(series.name) + 3 * _GAP
            if self._legend and at.x() + width > self._size.width():
                at = QPointF(_MARGIN, at.y() + self._line)
            self._legend.append((series, QPointF(at)))
            at += QPointF(width, 0)
        return at.y() + (self._line if self._legend else 0)

    def _lay_out_axes(self) -> None:
        x, y, area, width_of = self.canvas.x, self.canvas.y, self.area, self._metrics.horizontalAdvance
        area.setLeft(area.left() + (self._line + _GAP if y.title else 0))
        area.setBottom(area.bottom() - (self._line + _GAP if x.title else 0))
        self._y_ticks = self._elided(ticks_of(y, area.height() - self._line), area.width() / 3)
        area.setLeft(area.left() + max(map(width_of, self._y_ticks.values()), default=0) + _GAP)
        self._x_ticks = ticks_of(x, area.width() / 1.5)
        places = sorted(self._x_ticks)
        spacing = (
            min(np.diff(places), default=np.ptp(self._x_range)) / abs(np.ptp(self._x_range)) * area.width()
        )
        self._x_upright = max(map(width_of, self._x_ticks.values()), default=0) + _GAP > spacing and bool(
            x.categories
        )
        if self._x_upright:
            self._x_ticks = self._elided(self._x_ticks, area.height() / 3)
        depth = max(map(width_of, self._x_ticks.values())) if self._x_upright else self._line
        self._x_depth = depth + _GAP
        area.setBottom(area.bottom() - self._x_depth)
        self._y_depth = area.left() - _MARGIN

    def _elided(self, ticks: dict[float, str], width: float) -> dict[float, str]:
        room = max(width, 70.0)
        return {
            at: self._metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)
            for at, text in ticks.items()
        }

    def _paint_axes(self, painter: QPainter) -> None:
        canvas, area = self.canvas, self.area
        grid = pen(canvas.theme.colour("grid"))
        written_to = -np.inf
        for place, text in sorted(self._x_ticks.items()):
            across = area.left() + self.project.point(place, 0).x()
            if not canvas.x.categories:
                painter.setPen(grid)
                painter.drawLine(QPointF(across, area.top()), QPointF(across, area.bottom()))
            half = (self._line * 0.8 if self._x_upright else self._metrics.horizontalAdvance(text) + 3) / 2
            if across - half >= written_to and across + half <= self._size.width():
                written_to = across + half
                if self._x_upright:
                    self._write(
                        painter, QPointF(across, area.bottom() + _GAP), text, "muted", 1.0, upright=True
                    )
                else:
                    self._write(
                        painter, QPointF(across, area.bottom() + _GAP + self._line / 2), text, "muted", 0.5
                    )
        written_to = np.inf
        for place, text in self._y_ticks.items():
            down = area.top() + self.project.point(0, place).y()
            if not canvas.y.categories:
                painter.setPen(grid)
                painter.drawLine(QPointF(area.left(), down), QPointF(area.right(), down))
            if abs(written_to - down) >= self._line * 0.8:
                written_to = down
                self._write(painter, QPointF(area.left() - _GAP, down), text, "muted", 1.0)
        painter.setPen(pen(canvas.theme.colour("faint")))
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
        below = QPointF(area.center().x(), area.bottom() + self._x_depth + _GAP + self._line / 2)
        beside = QPointF(area.left() - self._y_depth + self._line / 2, area.center().y())
        self._write_title(painter, below, canvas.x.title, upright=False)
        self._write_title(painter, beside, canvas.y.title, upright=True)

    def _write_title(self, painter: QPainter, at: QPointF, title: str, *, upright: bool) -> None:
        room = self.area.height() + 2 * _GAP if upright else 2 * min(at.x(), self._size.width() - at.x())
        fitting = self._metrics.elidedText(title, Qt.TextElideMode.ElideRight, room)
        self._write(painter, at, fitting, "text", 0.5, upright=upright)

    @staticmethod
    def _key_ticks(scale: ColourScale) -> dict[float, str]:
        steps = scale.bands or 4
        shares = np.linspace(0, 1, steps + 1)[:: 1 + steps // 9]
        values = scale.low + shares * (scale.high - scale.low)
        values[np.abs(values) < 1e-12 * abs(scale.high - scale.low)] = 0
        digits = next(
            (n for n in range(3, 12) if len({format_number(v, n) for v in values}) == len(values)), 4
        )
        return {share: format_number(value, digits + 1) for share, value in zip(shares, values, strict=True)}

    def _paint_colour_key(self, painter: QPainter, scale: ColourScale) -> None:
        bar = QRectF(self.area.right() + 2 * _GAP, self.area.top(), _KEY_WIDTH, self.area.height())
        steps = scale.bands or 64
        for step in range(steps):
            colour = QColor(scale(scale.low + (step + 0.5) / steps * (scale.high - scale.low)))
            painter.fillRect(bar.adjusted(0, 0, 0, -step / steps * bar.height()), colour)
        ticks = self._key_ticks(scale)
        for share, text in ticks.items():
            self._write(
                painter, QPointF(bar.right() + 3, bar.bottom() - share * bar.height()), text, "muted", 0.0
            )
        widest = max(map(self._metrics.horizontalAdvance, ticks.values()))
        at = QPointF(bar.right() + widest + _GAP + self._line / 2, bar.center().y())
        self._write_title(painter, at, scale.title, upright=True)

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

    def _write(
        self, painter: QPainter, at: QPointF, text: str, ink: str, anchor: float, *, upright: bool = False
    ) -> None:
        """`anchor` is the share of the text that comes before `at`."""
        painter.save()
        painter.setPen(self.canvas.theme.colour(ink))
        painter.translate(at)
        painter.rotate(-90 if upright else 0)
        painter.drawText(
            QPointF(-anchor * self._metrics.horizontalAdvance(text), self._metrics.capHeight() / 2), text
        )
        painter.restore()
