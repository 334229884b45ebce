"""The settings that meet the responses' goals best."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats, Points
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.aim import Aim, desirability_aim, extreme_aim
from factorwise.core.prediction.conflicts import conflicts
from factorwise.core.prediction.desirability import Goal, goal_of, limits_of, overall_desirability, ramp_ends
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.predictions import predicted_values
from factorwise.core.prediction.search import THOROUGH, best_points, settable_points
from factorwise.core.prediction.space import Space, search_space
from factorwise.core.study.responses import Response

_MOST_SOLUTIONS = 10
# Solutions with less than this share of the best desirability are no alternatives.
_WORTH_LISTING = 1 / 3


@dataclass(frozen=True, eq=False)
class Solution:
    """`predicted` has every fitted response, in its own units; `desirabilities` has those with a goal."""

    point: Floats
    predicted: dict[str, float]
    desirabilities: dict[str, float]
    desirability: float


@dataclass(frozen=True, eq=False)
class Optimum:
    """Distinct solutions, the best first. If its desirability is 0, it is the one that misses by least."""

    solutions: tuple[Solution, ...]
    goals: tuple[Goal, ...]
    conflicts: tuple[Message, ...]
    notes: tuple[Message, ...]

    @property
    def best(self) -> Solution:
        return self.solutions[0]


def optimise(experiment: Experiment) -> Optimum:
    """Maximise the overall desirability within the constraints, the locks and the precision."""
    study = experiment.study
    wanted = [response for response in study.responses if response.goal != "none"]
    if not wanted:
        message = msg("No response has a goal yet. Choose to maximise, minimise or hit a target.")
        raise InputError(message, ("responses", 0, "goal"))
    whole = search_space(experiment, {})
    space = search_space(experiment, study.optimization.locked) if study.optimization.locked else whole
    goals, extremes = zip(*(_goal(experiment, whole, response) for response in wanted), strict=True)
    aim = desirability_aim(experiment.fits, goals)
    ideal = best_points(space, aim, THOROUGH, [points for each in extremes for points in each])
    settable = settable_points(space, aim, ideal, THOROUGH)
    points = _ranked(aim, settable if len(settable) else ideal)
    solutions = tuple(_solution(experiment, goals, point) for point in points)
    notes = [*experiment.notes, *space.notes, *_remarks(experiment, aim, space, solutions[0])]
    is_lost_in_rounding = aim.merit(ideal[:1])[0] > 0 >= aim.merit(points[:1])[0]
    if not len(settable):
        notes.append(msg("No allowed settings keep the precision, so these are not rounded."))
    elif is_lost_in_rounding:
        notes.append(msg("The limits can be met only between the steps of the precision. Make it finer."))
    found = () if is_lost_in_rounding else conflicts(space, experiment.fits, goals, points[0])
    return Optimum(solutions, goals, found, tuple(notes))


def extreme_points(space: Space, fit: Fit, direction: int) -> Points:
    """Where a response is greatest (1) or least (-1), the most extreme first."""
    level, spread = _level_and_spread(space, fit)
    return best_points(space, extreme_aim(fit, level, direction * spread))


def _level_and_spread(space: Space, fit: Fit) -> tuple[float, float]:
    values = predicted_values(fit, space.samples)
    values = values[np.isfinite(values)]
    if not len(values):
        raise InputError(msg("The model has no value anywhere in the region. Change its terms or transform."))
    low, level, high = np.quantile(values, [0.02, 0.5, 0.98])
    spread = high - low if high - low > 1e-12 * abs(level) else abs(level) or 1.0
    return float(level), float(spread)


def _goal(experiment: Experiment, whole: Space, response: Response) -> tuple[Goal, list[Points]]:
    """The goal, and the extremes that were sought because a limit is missing."""
    if response.name in experiment.unfitted:
        raise InputError(experiment.why_unfitted(response.name))
    fit, ends = experiment.fits[response.name], ramp_ends(response)
    sides = {-way for way, zero, _ in ends if zero is None} | {way for way, _, one in ends if one is None}
    extremes = {side: extreme_points(whole, fit, side) for side in sorted(sides)}
    least, greatest = (
        float(predicted_values(fit, extremes[side])[0]) if side in extremes else np.nan for side in (-1, 1)
    )
    return goal_of(response, least, greatest, _level_and_spread(whole, fit)[1]), list(extremes.values())


def _ranked(aim: Aim, points: Points) -> Points:
    """Of equally desirable points, the one with most room to its limits comes first."""
    merits = aim.merit(points)
    room = aim.margins(points).min(axis=1)
    order = np.lexsort((-room.round(6), -np.where(merits > 1 - 1e-9, 1.0, merits)))
    if merits.max() <= 0:
        return points[order[:1]]
    is_worth_listing = merits[order] > _WORTH_LISTING * merits.max()
    return np.asarray(points[order[is_worth_listing][:_MOST_SOLUTIONS]])


def _solution(experiment: Experiment, goals: tuple[Goal, ...], point: Floats) -> Solution:
    values = {name: predicted_values(fit, point[None]) for name, fit in experiment.fits.items()}
    each = {goal.response.name: float(goal.desirability(values[goal.response.name])[0]) for goal in goals}
    weights = np.array([goal.response.weight for goal in goals])
    overall = float(overall_desirability(np.array(list(each.values())), weights))
    return Solution(point, {name: float(value[0]) for name, value in values.items()}, each, overall)


def _remarks(experiment: Experiment, aim: Aim, space: Space, best: Solution) -> list[Message]:
    study, remarks = experiment.study, []
    idle = tuple(
        factor.name
        for index, factor in enumerate(study.factors)
        if space.span[index] > 0 and index not in aim.factors and factor.type != "mixture"
    )
    if idle:
        remarks.append(msg("The goals do not depend on {names}: choose what is convenient.", names=idle))
    if experiment.is_far_from_runs(best.point[None])[0]:
        remarks.append(msg("The best settings lie far from the runs. Confirm them before you rely on them."))
    for name, value in best.predicted.items():
        measured = experiment.fits[name].sample.measured
        if abs(value - (measured.min() + measured.max()) / 2) > 1.5 * np.ptp(measured) > 0:
            remarks.append(msg("{name} is predicted far beyond all its results. Confirm it.", name=name))
    for response in study.responses:
        low, high = limits_of(response)
        value = best.predicted.get(response.name, np.nan)
        if response.goal == "none" and (value < low or value > high):
            remarks.append(
                msg("{name} misses its limits here. Give it a goal to make it count.", name=response.name)
            )
    return remarks
