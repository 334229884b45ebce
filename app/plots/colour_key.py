"""The bar beside a plot that says what its colours mean."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from factorwise.app.language import format_number
from factorwise.app.plots.colour_scales import ColourScale
from factorwise.app.plots.lettering import GAP, Lettering

_BAR_WIDTH = 14.0


class ColourKey:
    """It takes `width` to the right of the data."""

    def __init__(self, scale: ColourScale, lettering: Lettering) -> None:
        self._scale, self._lettering, self._ticks = scale, lettering, _ticks(scale)
        self.width = _BAR_WIDTH + lettering.width(*self._ticks.values()) + 2 * GAP + lettering.line

    def paint(self, painter: QPainter, area: QRectF) -> None:
        scale, lettering = self._scale, self._lettering
        bar = QRectF(area.right() + 2 * GAP, area.top(), _BAR_WIDTH, area.height())
        steps = scale.bands or 64
        for step in range(steps):
            colour = QColor(scale(scale.low + (step + 0.5) / steps * (scale.high - scale.low)))
            painter.fillRect(bar.adjusted(0, 0, 0, -step / steps * bar.height()), colour)
        for share, text in self._ticks.items():
            lettering.write(painter, QPointF(bar.right() + 3, bar.bottom() - share * bar.height()), text, 0.0)
        centre = QPointF(area.right() + self.width + GAP - lettering.line / 2, bar.center().y())
        lettering.write_title(painter, centre, scale.title, bar.height() + 2 * GAP, upright=True)


def _ticks(scale: ColourScale) -> dict[float, str]:
    """Labels by share of the bar's height, with the digits that tell them apart."""
    steps = scale.bands or 4
    shares = np.linspace(0, 1, steps + 1)[:: 1 + steps // 9]
    values = scale.low + shares * (scale.high - scale.low)
    values[np.abs(values) < 1e-12 * abs(scale.high - scale.low)] = 0
    digits = next((n for n in range(3, 12) if len({format_number(v, n) for v in values}) == len(values)), 4)
    return {share: format_number(value, digits + 1) for share, value in zip(shares, values, strict=True)}
