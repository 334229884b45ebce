"""Why a region is empty, and which bounds it cannot reach."""

from collections.abc import Iterator, Sequence

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, Message, abridged, msg
from factorwise.core.region.division import divide
from factorwise.core.region.grids import tidy
from factorwise.core.region.part import Part
from factorwise.core.region.rounding import precisions, settable
from factorwise.core.region.sampling import some_points
from factorwise.core.study.study import Study


def check_not_empty(study: Study, parts: Sequence[Part]) -> None:
    _check_mixture_bounds(study)
    for part in parts:
        if not part.conditions:
            continue
        points = some_points(part)
        if not len(points):
            raise _conflict(study, part)
        rounded = np.flatnonzero(precisions(part.study))
        if len(rounded) and not any(len(settable(part, points[:count])) for count in (5, 500)):
            message = msg(
                "At the precision of {names}, no setting keeps the constraints and the mixture total. "
                "Make the precision finer.",
                names=tuple(part.study.factors[at].name for at in rounded),
            )
            raise InputError(message, ("factors", int(part.columns[rounded[0]]), "precision"))


def _check_mixture_bounds(study: Study) -> None:
    mixture, total = list(study.mixture_indices), study.mixture_total
    names = tuple(study.factors[index].name for index in mixture)
    low, high = (float(bound[mixture].sum()) for bound in study.bounds)
    if low >= total * (1 - 1e-12):
        message = msg(
            "The lower bounds of {names} add up to {sum}, which leaves nothing of the total, {total}, "
            "to vary. Lower one of them.",
            names=names,
            sum=low,
            total=total,
        )
        raise InputError(message, ("factors", mixture[0], "low"))
    if mixture and high <= total * (1 + 1e-12):
        message = msg(
            "The upper bounds of {names} add up to {sum}, but must exceed the total, {total}. "
            "Raise one of them.",
            names=names,
            sum=high,
            total=total,
        )
        raise InputError(message, ("factors", mixture[0], "high"))


def _conflict(study: Study, empty: Part) -> InputError:
    """Drop every constraint without which the part is still empty (Chinneck's deletion filter)."""
    needed = list(range(len(study.constraints)))
    for index in list(needed):
        others = [other for other in needed if other != index]
        inside = (part for part in divide(study, others) if part.columns[0] in empty.columns)
        if any(part.conditions and not len(some_points(part)) for part in inside):
            needed = others
    texts = tuple(f"'{abridged(study.constraints[index])}'" for index in needed)
    if len(needed) == 1:
        message = msg(
            "No setting within the factors' ranges keeps the constraint {text}. Loosen it, or widen a range.",
            text=texts[0],
        )
    else:
        message = msg(
            "These constraints conflict, as no setting within the factors' ranges keeps them all: {texts}. "
            "Loosen or remove one.",
            texts=texts,
        )
    return InputError(message, ("constraints", needed[-1]))


def reach(part: Part) -> tuple[Floats, Floats]:
    """The least and greatest settings that the linear constraints leave each continuous factor."""
    ends = np.array([part.low, part.high])
    mixture = list(part.study.mixture_indices)
    if mixture:
        low, high = ends[:, mixture]
        ends[0, mixture] = np.maximum(low, part.study.mixture_total - high.sum() + high)
        ends[1, mixture] = np.minimum(high, part.study.mixture_total - low.sum() + low)
    if len(part.planes) > bool(mixture) and part.slices and part.has_all_vertices:
        corners = np.vstack([part.placed(point, polytope.vertices) for point, polytope in part.slices])
        ends[:, part.tied] = corners[:, part.tied].min(axis=0), corners[:, part.tied].max(axis=0)
    least, greatest = tidy(ends, part.study)
    return least, greatest


def unreachable_bounds(part: Part) -> Iterator[Message]:
    least, greatest = reach(part)
    for column in part.tied:
        factor, slack = part.study.factors[column], 1e-8 * part.span[column]
        if factor.low is not None and least[column] > factor.low + slack:
            yield msg(
                "{name} cannot reach its low, {low}: the other limits keep it at {reach:.6g} or more.",
                name=factor.name,
                low=factor.low,
                reach=float(least[column]),
            )
        if factor.high is not None and greatest[column] < factor.high - slack:
            yield msg(
                "{name} cannot reach its high, {high}: the other limits keep it at {reach:.6g} or less.",
                name=factor.name,
                high=factor.high,
                reach=float(greatest[column]),
            )
