"""Text within a plot, placed so that labels cover neither each other nor the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from factorwise.app.plots.lettering import plot_font
from factorwise.app.plots.marks import Dots, Projection, pen, thinned
from factorwise.core.arrays import Floats

_DIRECTIONS = ((1, 0), (-1, 0), (1, -1), (-1, -1), (0, -1), (1, 1), (-1, 1), (0, 1))
_DISTANCES = (7, 18, 32, 50)
_MOST_LABELS = 150


@dataclass(frozen=True)
class Annotation:
    """With an `anchor` (shares of the text's width and height) it stays put; without, it finds room."""

    x: float
    y: float
    text: str
    colour: QColor
    anchor: tuple[float, float] | None = None
    background: QColor | None = None


def paint_annotations(
    painter: QPainter, project: Projection, annotations: Sequence[Annotation], dots: Sequence[Dots]
) -> None:
    """A label that finds no room is left out; the point's tooltip still names it."""
    painter.setFont(plot_font())
    spots = np.vstack([np.empty((0, 2)), *(np.column_stack(project(each.x, each.y)) for each in dots)])
    spots = thinned(spots, 4)
    taken: list[QRectF] = []
    floating = [note for note in annotations if note.anchor is None][:_MOST_LABELS]
    for note in [*(note for note in annotations if note.anchor is not None), *floating]:
        at = project.point(note.x, note.y)
        if not np.isfinite(at.x() + at.y()):
            continue
        box = painter.boundingRect(QRectF(), Qt.AlignmentFlag.AlignCenter, note.text).adjusted(-2, 0, 2, 0)
        if note.anchor is not None:
            box.moveTopLeft(at - QPointF(note.anchor[0] * box.width(), note.anchor[1] * box.height()))
        elif distance := _find_room(box, at, project.area, taken, spots):
            if distance > _DISTANCES[0]:
                nearest = QPointF(
                    min(max(at.x(), box.left()), box.right()), min(max(at.y(), box.top()), box.bottom())
                )
                painter.setPen(pen(note.colour, 0.5))
                painter.drawLine(at, nearest)
        else:
            continue
        taken.append(box)
        if note.background is not None:
            painter.fillRect(box, note.background)
        painter.setPen(note.colour)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, note.text)


def _find_room(box: QRectF, at: QPointF, area: QRectF, taken: list[QRectF], spots: Floats) -> int:
    """Move the box to the nearest free place, and return its distance from the point; 0 if there is none."""
    reach = np.array([box.width(), box.height()]) + _DISTANCES[-1] + 3
    spots = spots[(np.abs(spots - (at.x(), at.y())) < reach).all(axis=1)]
    for distance in _DISTANCES:
        for right, down in _DIRECTIONS:
            box.moveCenter(
                at + QPointF(right * (distance + box.width() / 2), down * (distance - 3 + box.height() / 2))
            )
            offsets = np.abs(spots - (box.center().x(), box.center().y()))
            covers_a_dot = (offsets < (box.width() / 2 + 3, box.height() / 2 + 2)).all(axis=1).any()
            if area.contains(box) and not covers_a_dot and not any(map(box.intersects, taken)):
                return distance
    return 0
