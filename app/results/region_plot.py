"""The picture of the region that the constraints leave, with or without runs on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Figure, Key
from factorwise.app.language import format_exact, tr
from factorwise.app.results.region_outline import Rings, outline, rectangles, spans
from factorwise.core.arrays import Floats, Points
from factorwise.core.messages import Message
from factorwise.core.region.region import Region, build_region
from factorwise.core.study.study import Study

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas


@dataclass(frozen=True, eq=False)
class RegionPicture:
    """The region over the factors `names`, of which there are two unless the study has but one.

    A region too thin to outline has a `sample` of its points instead of `rings`. `points` are runs.
    """

    study: Study
    names: tuple[str, ...]
    rings: Rings
    sample: Points | None
    points: Points | None
    is_box: bool
    notes: tuple[Message, ...]

    @property
    def columns(self) -> list[int]:
        return [self.study.factor_index(name) for name in self.names]

    @property
    def is_triangle(self) -> bool:
        blend = self.study.mixture_indices
        return len(blend) > 2 and all(column in blend for column in self.columns)


def axis_names(study: Study) -> tuple[str, ...]:
    """The factors that the region can be drawn over."""
    return tuple(factor.name for factor in study.factors if factor.is_designed)


def region_picture(
    study: Study, names: Sequence[str] | None = None, points: Points | None = None
) -> RegionPicture:
    """Without two usable `names`, the picture is over factors that constraints tie together."""
    region = build_region(study)
    if names is None or len(set(names) & set(axis_names(study))) != 2:
        names = _most_telling(region)
    columns = [study.factor_index(name) for name in names]
    rings = outline(region, (columns[0], columns[1])) if len(columns) == 2 else ()
    is_thin = len(columns) == 2 and not rings
    sample = region.sample(300, np.random.default_rng(0)) if is_thin else None
    return RegionPicture(study, tuple(names), rings, sample, points, region.is_box, region.notes)


def _most_telling(region: Region) -> tuple[str, ...]:
    study = region.study
    parts = sorted(region.constrained_parts, key=lambda part: -len(part.columns))
    columns = [*study.mixture_indices, *(column for part in parts for column in part.columns)]
    names = [*(study.factors[column].name for column in columns), *axis_names(study)]
    return tuple(name for name in dict.fromkeys(names) if name in axis_names(study))[:2]


def region_figure(
    picture: RegionPicture, keys: Sequence[Key | None] = (), tips: Sequence[str] = ()
) -> Figure:
    """`keys` and `tips` have an entry for each of the picture's runs."""
    if picture.points is not None:
        title, caption = tr("Runs in the region"), tr("A number counts the runs that fall on one spot.")
    elif picture.is_box:
        title, caption = tr("Region"), tr("No constraints: every combination is allowed.")
    else:
        title, caption = tr("Region"), tr("Runs may lie in the blue area.")
    if not picture.is_box and len(axis_names(picture.study)) > 2 + picture.is_triangle:
        caption += " " + tr("A spot is blue if some setting of the other factors allows it.")
    return Figure("region", title, partial(_draw, picture, keys, tips), caption)


def _draw(picture: RegionPicture, keys: Sequence[Key | None], tips: Sequence[str], canvas: "Canvas") -> None:
    if not picture.is_triangle:
        _draw_box(picture, canvas)
    rings = [_placed(picture, ring) for ring in picture.rings]
    canvas.area([ring for ring in rings if len(ring) > 2], opacity=0.22, edge="main")
    for ring in rings:
        if len(ring) == 2:
            canvas.line(ring[:, 0], ring[:, 1], width=3)
    if picture.is_triangle:
        _draw_triangle(picture, canvas)
    if picture.sample is not None:
        canvas.points(*_placed(picture, picture.sample[:, picture.columns]).T, size=3)
    if picture.points is not None:
        places = _placed(picture, picture.points[:, picture.columns])
        _, firsts, counts = np.unique(places.round(9), axis=0, return_index=True, return_counts=True)
        labels = {first: str(count) for first, count in zip(firsts, counts, strict=True) if count > 1}
        texts = [labels.get(run, "") for run in range(len(places))]
        canvas.points(*places.T, ink="accent", tips=tips, keys=keys, labels=texts)


def _draw_box(picture: RegionPicture, canvas: "Canvas") -> None:
    """The axes, and the factors' full ranges under the region."""
    study = picture.study
    for axis, column in zip((canvas.x, canvas.y), picture.columns, strict=False):
        factor = study.factors[column]
        axis.title = factor.title
        axis.cover(spans(study, column))
        if factor.labels:
            axis.name_places(factor.labels)
        elif 0 < len(factor.discrete_settings) <= 8:
            axis.name_places(list(map(format_exact, factor.discrete_settings)), factor.discrete_settings)
    if len(picture.columns) < 2:
        canvas.y.name_places([""])
    elif not picture.is_box:
        whole = rectangles(*(spans(study, column) for column in picture.columns))
        canvas.area(whole, ink="faint", opacity=0.1, edge="border")


def _draw_triangle(picture: RegionPicture, canvas: "Canvas") -> None:
    from factorwise.app.plots.ternary import draw_triangle

    study, canvas.is_map = picture.study, True
    others = [study.factors[at].name for at in study.mixture_indices if at not in picture.columns]
    lows, span = _corner(picture)
    draw_triangle(
        canvas, [*picture.names, others[0] if len(others) == 1 else tr("The others")], lows.tolist(), span
    )


def _corner(picture: RegionPicture) -> tuple[Floats, float]:
    """The lows of the two components and of the rest together, and what they leave of the total."""
    study = picture.study
    lows = study.bounds[0]
    shown, taken = lows[picture.columns], lows[list(study.mixture_indices)].sum()
    return np.append(shown, taken - shown.sum()), float(study.mixture_total - taken) or study.mixture_total


def _placed(picture: RegionPicture, settings: Floats) -> Floats:
    """Rows of the shown factors' settings, as (x, y) rows."""
    if not picture.is_triangle:
        return np.column_stack([settings, np.zeros(len(settings))])[:, :2]
    from factorwise.app.plots.ternary import to_triangle

    lows, span = _corner(picture)
    amounts = np.column_stack([settings, picture.study.mixture_total - settings.sum(axis=1)])
    return to_triangle((amounts - lows) / span)
