"""What all maps over a plane share: the frame, filled bands, labelled lines, the mask and the runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from contourpy import ContourGenerator, FillType, LineType, contour_generator

from factorwise.app.findings import Cell, Figure, RunKey
from factorwise.app.language import format_number, tr
from factorwise.app.plots.canvas import Canvas, Ink
from factorwise.app.plots.ternary import CORNERS, draw_triangle, to_triangle
from factorwise.app.results.predict.line_labels import label_lines
from factorwise.app.results.predict.wording import response_text, settings_text
from factorwise.app.results.spelling import run_tip
from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.prediction.planes import Plane

_MASK_SIZE = 101
_MOST_RUNS = 300
_MOST_HELD_IN_A_TITLE = 3


@dataclass(frozen=True, eq=False)
class Map:
    """Draws on a canvas the `values` that are given on the plane's grid of `size` × `size` places."""

    canvas: Canvas
    plane: Plane
    size: int
    is_small: bool = False

    @cached_property
    def places(self) -> Floats:
        return self.plane.grid(self.size)

    @cached_property
    def is_allowed(self) -> Flags:
        return self.plane.clearance_at(self.places) > 0

    def spots(self, places: Floats) -> Floats:
        """Places as (x, y) on the canvas."""
        return to_triangle(places) if self.plane.is_triangle else places

    def fill(
        self, values: Floats, low: float, high: float, ink: Ink, *, name: str = "", opacity: float = 1
    ) -> None:
        """The part of the plane with values above `low` and up to `high`."""
        rings = _rings(self._tracer(self.places, values), low, high)
        if rings or name:
            self.canvas.area(rings, ink=ink, name=name, opacity=opacity)

    def bands(self, values: Floats, levels: Sequence[float], inks: Sequence[Ink]) -> None:
        """One ink more than there are levels between them."""
        tracer, edges = self._tracer(self.places, values), [-np.inf, *levels, np.inf]
        for low, high, ink in zip(edges[:-1], edges[1:], inks, strict=True):
            if rings := _rings(tracer, low, high):
                self.canvas.area(rings, ink=ink, edge=ink)

    def lines(
        self,
        values: Floats,
        labels: dict[float, str],
        *,
        ink: Ink,
        width: float = 0.7,
        name: str = "",
        around: Points | None = None,
    ) -> None:
        """A line at each level, labelled where there is room: clear of the held point and of `around`."""
        tracer, held = self._tracer(self.places, values), self.plane.held[None]
        marked = held if around is None else np.vstack([held, around[:_MOST_RUNS]])
        found = []
        for level, label in labels.items():
            if pieces := [np.asarray(piece, float) for piece in tracer.lines(level)]:
                joined = np.vstack([part for piece in pieces for part in (piece, [[np.nan] * 2])])
                self.canvas.line(joined[:, 0], joined[:, 1], ink=ink, width=width, name=name)
                found += [(piece[:: 1 + len(piece) // 30], label) for piece in pieces]
        if found:
            dots = self.spots(self.plane.places_of(marked))
            label_lines(self.canvas, self.plane, found, dots, is_small=self.is_small)

    def frame(self) -> None:
        """The mask over what is forbidden, and the axes."""
        canvas, plane, factors = self.canvas, self.plane, self.plane.experiment.study.factors
        if not plane.experiment.region.is_box:
            places = plane.grid(self.size if self.is_small else _MASK_SIZE)
            if rings := _rings(self._tracer(places, plane.clearance_at(places)), -np.inf, 0.0):
                canvas.area(rings, ink="grid", edge="faint", name="" if self.is_small else tr("Not allowed"))
        if self.is_small:
            self._small_frame()
        elif plane.is_triangle:
            draw_triangle(canvas, [factors[at].name for at in plane.axes], plane.low.tolist(), plane.room)
        else:
            canvas.axes(*(factors[at].title for at in plane.axes))
            canvas.x.limits, canvas.y.limits = zip(plane.low.tolist(), plane.high.tolist(), strict=True)

    def runs(self, fit: Fit) -> None:
        """Runs in the plane are dots; the others are rings where they would be seen from above."""
        plane, sample = self.plane, fit.sample
        here = plane.holds(sample.points, fit.model.used_factors)
        spots = self.spots(plane.places_of(sample.points))
        for is_here in (True,) if self.is_small else (False, True):
            rows = np.flatnonzero((here == is_here) & np.isfinite(spots).all(axis=1))[:_MOST_RUNS]
            name = tr("Runs") if is_here else tr("Runs at other settings")
            self.canvas.points(
                *spots[rows].T,
                ink="accent",
                size=9 if is_here else 7,
                hollow=not is_here,
                name="" if self.is_small else name,
                tips=run_tips(plane, fit, rows),
                keys=[RunKey(number) for number in sample.exp_no[rows].tolist()],
            )

    def mark(self, point: Floats, name: str) -> None:
        spot = self.spots(self.plane.places_of(point[None]))
        self.canvas.points(*spot.T, ink="text", symbol="star", size=19, name=name, tips=[name])

    def export(self, columns: dict[str, Floats]) -> None:
        """Give the canvas the allowed nodes of the grid as its data."""
        plane = self.plane
        settings = plane.points_at(self.places)[:, list(plane.axes)]
        table = np.column_stack([settings, *(values.ravel() for values in columns.values())])
        header: list[Cell] = [*(plane.experiment.study.factors[at].title for at in plane.axes), *columns]
        self.canvas.data = [header, *table[self.is_allowed.ravel()].tolist()]

    def _small_frame(self) -> None:
        """Only the ends of the axes, or the corners of the triangle, are named."""
        canvas, plane = self.canvas, self.plane
        canvas.has_axes, canvas.has_equal_units = False, plane.is_triangle
        if plane.is_triangle:
            canvas.x.limits, canvas.y.limits = (-0.05, 1.05), (0.0, 0.87)
            anchors = ((-0.3, 0.3), (1.0, 0.8), (0.0, 0.8))
            for ink, (axis, (x, y), anchor) in enumerate(zip(plane.axes, CORNERS, anchors, strict=True)):
                canvas.text(x, y, plane.experiment.study.factor_names[axis], ink=ink, anchor=anchor)
            return
        (left, bottom), (right, top) = plane.low.tolist(), plane.high.tolist()
        canvas.x.limits = left - (right - left) / 8, right
        canvas.y.limits = bottom - (top - bottom) / 12, top
        for x, y, value, anchor in (
            (left, bottom, left, (0.0, 0.0)),
            (right, bottom, right, (1.0, 0.0)),
            (left, bottom, bottom, (1.0, 0.9)),
            (left, top, top, (1.0, 0.1)),
        ):
            canvas.text(x, y, format_number(value), ink="muted", anchor=anchor)

    def _tracer(self, places: Floats, values: Floats) -> ContourGenerator:
        spots = self.spots(places)
        return contour_generator(
            spots[..., 0],
            spots[..., 1],
            np.ma.masked_invalid(values.reshape(places.shape[:2])),
            line_type=LineType.Separate,
            fill_type=FillType.OuterOffset,
        )


def _rings(tracer: ContourGenerator, low: float, high: float) -> list[Floats]:
    outlines, offsets = tracer.filled(low, high)[:2]
    return [
        ring
        for corners, starts in zip(outlines, offsets, strict=True)
        for ring in np.split(np.asarray(corners, float), np.asarray(starts)[1:-1])
    ]


def run_tips(plane: Plane, fit: Fit, rows: Ints) -> list[str]:
    pairs = zip(fit.sample.exp_no[rows].tolist(), fit.sample.measured[rows].tolist(), strict=True)
    return [
        run_tip(number, response_text(plane.experiment, fit.response.name, value)) for number, value in pairs
    ]


def map_figure(
    name: str, title: str, draw: Callable[[Canvas], None], plane: Plane, shown: Sequence[int] = ()
) -> Figure:
    """Tells the settings of the factors that are not shown: a few in the title, more in a footnote."""
    experiment = plane.experiment
    parts = experiment.study.mixture_indices
    gives_way = bool(set(parts) & {*shown, *(() if plane.is_triangle else plane.axes)})
    others = [at for at in experiment.used_factors if at not in (*plane.axes, *shown, *parts * gives_way)]
    settings = settings_text(experiment, plane.held, others)
    is_in_title = 0 < len(others) <= _MOST_HELD_IN_A_TITLE
    notes = [tr("Held at {settings}.", settings=settings)] if others and not is_in_title else []
    notes += [tr("The other components give way in proportion.")] if gives_way else []

    def draw_with_notes(canvas: Canvas) -> None:
        canvas.is_map, canvas.footnote = True, " ".join(notes)
        draw(canvas)

    return Figure(name, f"{title} ({settings})" if is_in_title else title, draw_with_notes)


def grid_size(fits: Sequence[Fit], most: int) -> int:
    """Fewer nodes for very large models, so that a map still follows the hand."""
    parameters = sum(fit.model.parameters for fit in fits)
    return int(np.clip(np.sqrt(600_000 / parameters), 15, most))
