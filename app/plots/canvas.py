"""What a figure draws on. It only records marks; a `Scene` paints them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtGui import QColor

from factorwise.app.findings import Cell, Figure, Key
from factorwise.app.language import format_number, tr
from factorwise.app.plots.annotations import Annotation
from factorwise.app.plots.axis import Axis
from factorwise.app.plots.colour_scales import ColourScale
from factorwise.app.plots.marks import Area, Boxes, Dots, Line, Mark, Rule, pen
from factorwise.app.theme import Theme
from factorwise.core.arrays import Floats

# A theme's field ("main", "accent", "muted", "faint", "good" …), a series number or "#rrggbb".
Ink = str | int
_FEWEST_BARS = 4
_SHADES = 100


@dataclass(frozen=True)
class Series:
    """A mark with what the legend, the tooltips, the selection and the data export need."""

    mark: Mark
    name: str = ""
    x: Floats | None = None
    y: Floats | None = None
    tips: Sequence[str] = ()
    keys: Sequence[Key | None] = ()


class Canvas:
    """Marks are painted in the order they are drawn. A `name` puts a mark in the legend.

    Set `x` and `y` (title, limits, `name_places`, `is_whole`), `has_axes`, `has_equal_units`,
    `colour_scale` and `footnote` directly. Set `data` to export other rows than those of the marks. Set
    `panels`, rows of small figures, to draw a grid of plots instead of marks. A report gives a plot that
    `is_map` the width of the page.
    """

    def __init__(self, theme: Theme) -> None:
        self.theme = theme
        self.x, self.y = Axis(), Axis()
        self.has_axes = True
        self.has_equal_units = False
        self.is_map = False
        self.footnote = ""
        self.colour_scale: ColourScale | None = None
        self.data: list[list[Cell]] | None = None
        self.panels: list[list[Figure]] = []
        self.series: list[Series] = []
        self.annotations: list[Annotation] = []

    def axes(self, x_title: str, y_title: str) -> None:
        self.x.title, self.y.title = x_title, y_title

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        ink: Ink = "main",
        name: str = "",
        symbol: str = "o",
        size: float = 9,
        hollow: bool = False,
        tips: Sequence[str] = (),
        keys: Sequence[Key | None] = (),
        labels: Sequence[str] = (),
    ) -> None:
        """`symbol` is one of pyqtgraph's: "o", "s", "t1", "d", "x", "+", "star". Empty labels are skipped."""
        xs, ys = self._covered(x, y)
        dots = Dots(xs, ys, self.theme.colour(ink), self.theme.colour("paper"), size, symbol, hollow)
        if len(xs):
            self.series.append(Series(dots, name, xs, ys, tips, keys))
        for at_x, at_y, label in zip(xs, ys, labels, strict=False):
            if label:
                self.annotations.append(Annotation(at_x, at_y, label, self.theme.colour("text")))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        ink: Ink = "main",
        name: str = "",
        width: float = 2,
        dashed: bool = False,
    ) -> None:
        """NaN breaks the line."""
        xs, ys = self._covered(x, y)
        self.series.append(Series(Line(xs, ys, pen(self.theme.colour(ink), width, dashed)), name, xs, ys))

    def rule(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        ink: Ink = "muted",
        name: str = "",
        dashed: bool = True,
    ) -> None:
        """A line across the plot at one `x` or one `y`."""
        xs, ys = self._covered([] if x is None else [x], [] if y is None else [y])
        rule = Rule(xs, ys, pen(self.theme.colour(ink), 1.3, dashed))
        self.series.append(
            Series(rule, name, np.array([x], float), np.array([y], float)) if name else Series(rule)
        )

    def bars(
        self,
        places: ArrayLike,
        values: ArrayLike,
        *,
        ink: Ink = "main",
        name: str = "",
        width: float = 0.7,
        tips: Sequence[str] = (),
        keys: Sequence[Key | None] = (),
    ) -> None:
        """Name the places first: a few named bars are drawn no wider than if there were more."""
        at, heights = np.asarray(places, float), np.asarray(values, float)
        half = width / 2 * min(len(self.x.categories) / _FEWEST_BARS or 1, 1)
        spans = self._covered(np.column_stack([at - half, at + half]), np.column_stack([0 * at, heights]))
        if len(at):
            boxes = Boxes(np.hstack(spans), [self.theme.colour(ink)] * len(at))
            self.series.append(Series(boxes, name, at, heights, tips, keys))

    def intervals(
        self,
        places: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        *,
        ink: Ink = "text",
        horizontal: bool = False,
    ) -> None:
        """A stroke from low to high at each place."""
        at = np.asarray(places, float)
        across = np.column_stack([at, at, at * np.nan]).ravel()
        along = np.column_stack([np.asarray(low, float), np.asarray(high, float), at * np.nan]).ravel()
        self.line(*((along, across) if horizontal else (across, along)), ink=ink, width=1.4)

    def area(
        self,
        rings: Sequence[ArrayLike],
        *,
        ink: Ink = "main",
        opacity: float = 1.0,
        edge: Ink | None = None,
        name: str = "",
    ) -> None:
        """Each ring is an array of (x, y) rows. A ring inside another is a hole."""
        corners = [array for ring in rings if len(array := np.asarray(ring, float))]
        if corners:
            self._covered(*np.vstack(corners).T)
        fill = self.theme.colour(ink)
        fill.setAlphaF(opacity)
        self.series.append(
            Series(Area(corners, fill, pen(None if edge is None else self.theme.colour(edge))), name)
        )

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, *, ink: Ink = "main", name: str = ""
    ) -> None:
        """A pale area between two curves."""
        lower, upper = (np.column_stack([np.asarray(x, float), np.asarray(y, float)]) for y in (low, high))
        known = np.isfinite(lower + upper).all(axis=1)
        pieces = np.split(np.flatnonzero(known), np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1)
        self.area(
            [np.vstack([lower[rows], upper[rows][::-1]]) for rows in pieces], ink=ink, opacity=0.18, name=name
        )

    def cells(self, values: Floats, rows: Sequence[str], columns: Sequence[str], scale: ColourScale) -> None:
        """A matrix as coloured cells, its first row at the top."""
        down, across = (index.ravel().astype(float) for index in np.indices(values.shape))
        up, flat = len(rows) - 1 - down, values.ravel().round(12)
        # Few colours and few texts are made, as a large matrix would otherwise hold up the window.
        step = (scale.high - scale.low) / _SHADES
        colour = cache(lambda shade: QColor(scale(shade * step)))
        spell = cache(lambda value: format_number(value, 3))
        blank = self.theme.colour("grid")
        fills = [colour(shade) if math.isfinite(shade) else blank for shade in (flat / step).round().tolist()]
        edges = np.column_stack([across - 0.5, across + 0.5, up - 0.5, up + 0.5])
        pairs = (f"{row}, {column}" for row in rows for column in columns)
        tips = [f"{pair}: {spell(value)}" for pair, value in zip(pairs, flat.tolist(), strict=True)]
        self.series.append(Series(Boxes(edges, fills), tips=tips))
        self.x.name_places(columns)
        self.y.name_places(rows[::-1])
        self.colour_scale = scale
        self.data = [
            ["", *columns],
            *([row, *cells] for row, cells in zip(rows, values.tolist(), strict=True)),
        ]

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        ink: Ink = "text",
        anchor: tuple[float, float] = (0.5, 0.5),
        boxed: bool = False,
    ) -> None:
        """`anchor` is the spot of the text that lies at (x, y): (0, 0) is its top left corner."""
        background = self.theme.colour("paper")
        background.setAlphaF(0.8)
        self.annotations.append(
            Annotation(x, y, text, self.theme.colour(ink), anchor, background if boxed else None)
        )

    def rows(self) -> list[list[Cell]]:
        """The plot's data under a header."""
        if self.data is not None:
            return self.data
        if self.panels:
            return [row for line in self.panels for figure in line for row in self._panel_rows(figure)]
        rows: list[list[Cell]] = [[tr("Series"), self.x.title or "x", self.y.title or "y", tr("Point")]]
        for series in self.series:
            if series.x is not None and series.y is not None:
                for index in np.flatnonzero(np.isfinite(series.x) | np.isfinite(series.y)).tolist():
                    tip = series.tips[index].replace("\n", "; ") if series.tips else ""
                    rows.append(
                        [series.name, self.x.cell(series.x[index]), self.y.cell(series.y[index]), tip]
                    )
        return rows

    def _panel_rows(self, figure: Figure) -> list[list[Cell]]:
        canvas = Canvas(self.theme)
        figure.draw(canvas)
        return [[figure.title, *row] for row in canvas.rows()]

    def _covered(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        xs, ys = np.asarray(x, float), np.asarray(y, float)
        self.x.cover(xs)
        self.y.cover(ys)
        return xs, ys
