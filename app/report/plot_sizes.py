"""How large a plot is drawn in a report, in layout pixels."""

from PySide6.QtCore import QSizeF

from factorwise.app.findings import Figure
from factorwise.app.plots.canvas import Canvas
from factorwise.app.theme import LIGHT

HALF_WIDTH, FULL_WIDTH = 430, 876
_HEIGHT = 310
_PANEL_HEIGHT = 210
_MAP_HEIGHT = 520
_TALLEST = 1100
# So many words fit along an axis of the smaller plot.
_WORDS_ACROSS, _WORDS_DOWN = 24, 16
_WORD_HEIGHT = 13


def plot_size(figure: Figure) -> QSizeF:
    """Half a page's width, unless the plot is a map, or has panels or many words along an axis."""
    canvas = Canvas(LIGHT)
    figure.draw(canvas)
    if canvas.panels:
        height = max(_HEIGHT, 50 + _PANEL_HEIGHT * len(canvas.panels))
    elif canvas.is_map:
        height = _MAP_HEIGHT
    elif len(canvas.y.categories) > _WORDS_DOWN:
        height = 150 + _WORD_HEIGHT * len(canvas.y.categories)
    else:
        return QSizeF(FULL_WIDTH if len(canvas.x.categories) > _WORDS_ACROSS else HALF_WIDTH, _HEIGHT)
    return QSizeF(FULL_WIDTH, min(height, _TALLEST))
