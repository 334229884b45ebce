"""Next runs that follow a rule: the fold-over, star points, centre points and replicates."""

import numpy as np

from factorwise.core.arrays import Points
from factorwise.core.designs.additions import replicated
from factorwise.core.designs.augment import check_count
from factorwise.core.designs.augment_request import NextRuns
from factorwise.core.designs.design import Plan
from factorwise.core.messages import InputError, msg, msgn
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import setting_of
from factorwise.core.worksheet.runs import Runs

# A star point that breaks a constraint is drawn in towards the centre in this many steps.
_STAR_STEPS = 200


def foldable(study: Study) -> tuple[str, ...]:
    """The factors that have a mirror image."""
    return tuple(
        factor.name
        for factor in study.factors
        if factor.type in ("quantitative", "multilevel") or len(factor.labels) == 2
    )


def fold_over(region: Region, made: Runs, request: NextRuns) -> Plan:
    """Every run mirrored, with its block and whole plot."""
    study = region.study
    names = [name for name in foldable(study) if request.fold in (None, name)]
    if not names:
        raise InputError(msg("No factor has a low and a high to swap. Add optimal runs instead."))
    points = made.points.copy()
    for at in map(study.factor_index, names):
        factor = study.factors[at]
        ends = np.array(factor.discrete_settings or study.range_of(factor))
        mirrored = ends[0] + ends[-1] - points[:, at]
        # Levels need not be evenly spaced, and the subtraction leaves rounding errors.
        run, level = np.nonzero(np.abs(points[:, at, None] - ends) <= 1e-9 * np.ptp(ends))
        mirrored[run] = ends[::-1][level]
        points[:, at] = mirrored
    _check_constraints(region, points)
    points = region.rounded(points)
    is_copy = _as_set(study, points) == _as_set(study, made.points)
    note = msg("The mirrored runs only repeat the old ones, so they separate no further terms.")
    return Plan(runs=Runs(points, made.block, made.whole_plot), notes=(note,) if is_copy else ())


def replicates(region: Region, made: Runs, request: NextRuns) -> Plan:
    copies = _count(request, 1)
    check_count(copies * len(made))
    _check_constraints(region, made.points)
    return Plan(runs=replicated(made, copies))


def centre_points(region: Region, made: Runs, request: NextRuns) -> Plan:
    return Plan(runs=_in_whole_plots(region.study, region.centre_points(_count(request, 3))))


def confirmation_runs(region: Region, made: Runs, request: NextRuns) -> Plan:
    study, point = region.study, region.centre_points(1)
    for at, factor in enumerate(study.factors):
        if (setting := request.point.get(factor.name)) is not None:
            point[0, at] = setting_of(factor, setting)
    if region.violation(point).any():
        raise InputError(msg("These settings break a constraint or the mixture total. Change them."))
    notes = (
        ()
        if region.contains(point).all()
        else (msg("These settings lie outside the region that was studied."),)
    )
    return Plan(runs=Runs(np.repeat(point, _count(request, 3), axis=0)), notes=notes)


def _count(request: NextRuns, suggested: int) -> int:
    return suggested if request.count is None else request.count


def star_points(region: Region, made: Runs, request: NextRuns) -> Plan:
    """Two runs on each axis, and `count` centre points. Rotatable is α = (corner runs)^¼."""
    study = region.study
    axes = [
        at
        for at, factor in enumerate(study.factors)
        if factor.type in ("quantitative", "multilevel") and factor.highest_power > 1
    ]
    if not axes:
        raise InputError(msg("Star points need a quantitative factor. Add optimal runs instead."))
    low, high = (ends[axes] for ends in study.bounds)
    middle, reach = (low + high) / 2, (high - low) / 2
    if request.alpha == "rotatable":
        corners = int((np.abs(made.points[:, axes] - middle) > 0.9 * reach).all(axis=1).sum())
        reach = reach * [1 if study.factors[at].levels else max(corners, 1) ** 0.25 for at in axes]
    centres = np.repeat(region.centre_points(len(axes)), 2, axis=0)
    tips = centres.copy()
    tips[np.arange(len(tips)), np.repeat(axes, 2)] = np.column_stack([middle - reach, middle + reach]).ravel()
    drawn_in = np.flatnonzero(region.violation(tips) > 0)
    for run in drawn_in:
        tips[run] = _furthest_allowed(region, centres[run], tips[run], axes[run // 2])
    note = msgn(
        "{count} star point is moved inwards to keep the constraints.",
        "{count} star points are moved inwards to keep the constraints.",
        len(drawn_in),
    )
    points = np.vstack([region.rounded(tips), region.centre_points(_count(request, 2))])
    return Plan(runs=_in_whole_plots(study, points), notes=(note,) if len(drawn_in) else ())


def _furthest_allowed(region: Region, centre: Points, tip: Points, axis: int) -> Points:
    line = np.linspace(tip, centre, _STAR_STEPS + 1)
    if levels := region.study.factors[axis].discrete_settings:
        line[:, axis] = np.array(levels)[np.abs(line[:, axis, None] - levels).argmin(axis=1)]
    return np.asarray(line[np.argmax(region.violation(line) == 0)])


def _in_whole_plots(study: Study, points: Points) -> Runs:
    """Runs with the same hard-to-change settings share a whole plot."""
    hard = [factor.hard_to_change for factor in study.factors]
    return Runs(
        points, whole_plot=np.unique(points[:, hard], axis=0, return_inverse=True)[1] if any(hard) else None
    )


def _check_constraints(region: Region, points: Points) -> None:
    if broken := int((region.violation(points) > 0).sum()):
        message = msgn(
            "{count} of the new runs would break a constraint. Add optimal runs instead.",
            "{count} of the new runs would break constraints. Add optimal runs instead.",
            broken,
        )
        raise InputError(message)


def _as_set(study: Study, points: Points) -> set[tuple[float, ...]]:
    designed = [factor.is_designed for factor in study.factors]
    low, high = (ends[designed] for ends in study.bounds)
    return set(map(tuple, ((points[:, designed] - low) / (high - low)).round(9).tolist()))
