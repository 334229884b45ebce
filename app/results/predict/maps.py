"""What all maps over a plane share: the frame, filled bands, labelled lines, the mask and the runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from contourpy import ContourGenerator, FillType, LineType, contour_generator

from factorwise.app.findings import Cell, RunKey
from factorwise.app.language import tr
from factorwise.app.plots.canvas import Canvas, Ink
from factorwise.app.plots.ternary import draw_triangle, from_triangle, to_triangle
from factorwise.app.results.predict.wording import response_text, settings_text
from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.prediction.planes import Plane

_MASK_SIZE = 101
_MOST_RUNS = 300
# Labels keep this far apart, in shares of the map's sides.
_LABEL_ROOM = (0.11, 0.06)


@dataclass(frozen=True, eq=False)
class Map:
    """Draws on a canvas the `values` that are given on the plane's grid of `size` × `size` places."""

    canvas: Canvas
    plane: Plane
    size: int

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
        self, values: Floats, labels: dict[float, str], *, ink: Ink, width: float = 0.7, name: str = ""
    ) -> None:
        """A line at each level, labelled where there is room."""
        tracer = self._tracer(self.places, values)
        for level, label in labels.items():
            pieces = [np.asarray(piece, float) for piece in tracer.lines(level)]
            if pieces:
                gap = np.full((1, 2), np.nan)
                joined = np.vstack([part for piece in pieces for part in (piece, gap)])
                self.canvas.line(joined[:, 0], joined[:, 1], ink=ink, width=width, name=name)
            for piece in pieces if label else ():
                self._label(piece, label)

    def frame(self, *, is_named: bool = True) -> None:
        """The mask over what is forbidden, and the axes."""
        canvas, plane, factors = self.canvas, self.plane, self.plane.experiment.study.factors
        if not plane.experiment.region.is_box:
            places = plane.grid(_MASK_SIZE)
            if rings := _rings(self._tracer(places, plane.clearance_at(places)), -np.inf, 0.0):
                canvas.area(rings, ink="grid", edge="faint", name=tr("Not allowed") if is_named else "")
        if plane.is_triangle:
            draw_triangle(canvas, [factors[at].name for at in plane.axes], plane.low.tolist(), plane.room)
        else:
            canvas.axes(*(factors[at].title for at in plane.axes))
            canvas.x.limits, canvas.y.limits = zip(plane.low.tolist(), plane.high.tolist(), strict=True)

    def runs(self, fit: Fit, *, with_others: bool = True) -> None:
        """Runs in the plane are dots; the others are rings where they would be seen from above."""
        plane, sample = self.plane, fit.sample
        here = plane.holds(sample.points, fit.model.used_factors)
        spots = self.spots(plane.places_of(sample.points))
        for is_here in (False, True) if with_others else (True,):
            rows = np.flatnonzero((here == is_here) & np.isfinite(spots).all(axis=1))[:_MOST_RUNS]
            name = tr("Runs") if is_here else tr("Runs at other settings")
            self.canvas.points(
                *spots[rows].T,
                ink="accent",
                size=9 if is_here else 7,
                hollow=not is_here,
                name=name if with_others else "",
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

    def _tracer(self, places: Floats, values: Floats) -> ContourGenerator:
        spots = self.spots(places)
        return contour_generator(
            spots[..., 0],
            spots[..., 1],
            np.ma.masked_invalid(values.reshape(places.shape[:2])),
            line_type=LineType.Separate,
            fill_type=FillType.OuterOffset,
        )

    def _label(self, line: Floats, text: str) -> None:
        """On the allowed stretch of a line, as far as can be from the frame and from earlier labels."""
        plane, canvas = self.plane, self.canvas
        sides = np.ones(2) if plane.is_triangle else plane.high - plane.low
        places = from_triangle(line) if plane.is_triangle else line
        shares = places if plane.is_triangle else (line - plane.low) / sides
        inset = np.minimum(shares, 1 - shares).min(axis=1)
        taken = np.array([(note.x, note.y) for note in canvas.annotations]).reshape(-1, 2)
        held = self.spots(plane.places_of(plane.held[None]))
        apart = abs(line[:, None] - np.vstack([taken, np.nan_to_num(held)])) / sides / _LABEL_ROOM
        room = apart.max(axis=2).min(axis=1)
        is_free = (room > 1) & (inset > 0.035) & (plane.clearance_at(places) > 0.02)
        if is_free.any() and np.ptp(line / sides, axis=0).max() > 0.08:
            x, y = line[np.where(is_free, np.minimum(room, 3) + 10 * np.minimum(inset, 0.2), 0).argmax()]
            canvas.text(x, y, text, boxed=True)


def _rings(tracer: ContourGenerator, low: float, high: float) -> list[Floats]:
    outlines, offsets = tracer.filled(low, high)[:2]
    return [
        ring
        for corners, starts in zip(outlines, offsets, strict=True)
        for ring in np.split(np.asarray(corners, float), np.asarray(starts)[1:-1])
    ]


def run_tips(plane: Plane, fit: Fit, rows: Ints) -> list[str]:
    sample = fit.sample
    return [
        tr("Run {number}", number=int(sample.exp_no[row]))
        + "\n"
        + response_text(plane.experiment, fit.response.name, float(sample.measured[row]))
        for row in rows
    ]


def held_caption(plane: Plane, shown: Sequence[int] = ()) -> str:
    """The settings of the factors that the picture does not show."""
    experiment = plane.experiment
    parts = experiment.study.mixture_indices
    giving_way = parts if not plane.is_triangle and set(parts) & {*plane.axes, *shown} else ()
    others = [at for at in experiment.used_factors if at not in (*plane.axes, *shown, *giving_way)]
    if plane.is_triangle and set(parts) & set(shown):
        others = [at for at in others if at not in parts]
    return tr("Held: {settings}.", settings=settings_text(experiment, plane.held, others)) if others else ""


def grid_size(fits: Sequence[Fit], most: int) -> int:
    """Fewer nodes for very large models, so that a map still follows the hand."""
    parameters = sum(fit.model.parameters for fit in fits)
    return int(np.clip(np.sqrt(600_000 / parameters), 15, most))
