"""The settings at which the limits are met with little risk, and the safest of them."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats, Points
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.aim import Aim, factors_of
from factorwise.core.prediction.desirability import has_limits
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import Plane, plane_axes, profile_points
from factorwise.core.prediction.polish import polished
from factorwise.core.prediction.predictions import forecast
from factorwise.core.prediction.risk import Risks, Simulation, setting_deviations, simulation_of
from factorwise.core.prediction.search import best_points, settable_points
from factorwise.core.prediction.space import Space, search_space

# Draws for finding the way, for the map and the last steps, and for the figures that are reported.
_ROUGH_DRAWS, _FINE_DRAWS, _FINAL_DRAWS = 16, 256, 16_384
_MAP_SIZE = 41


@dataclass(frozen=True, eq=False)
class DesignSpace:
    """`risks` has a row for the most robust set-point, and then one for each point it is compared with.

    Its columns are the `responses`. `map` holds the log odds of a miss on the grid of `plane`, through
    the set-point. Where the factors make no plane, `curves` holds points and risks along each factor.
    """

    responses: tuple[str, ...]
    points: Points
    risks: Risks
    plane: Plane | None
    map: Floats
    curves: dict[int, tuple[Points, Floats]]
    deviations: Floats
    notes: tuple[Message, ...]

    @property
    def set_point(self) -> Floats:
        return np.asarray(self.points[0])

    @property
    def risk(self) -> float:
        return float(self.risks.overall[0])


def design_space(experiment: Experiment, compared: Points | None = None) -> DesignSpace:
    study, fits = experiment.study, limited_fits(experiment)
    space, deviations = search_space(experiment, study.optimization.locked), setting_deviations(experiment)
    compared = np.empty((0, len(study.factors))) if compared is None else compared
    rough, fine, final = (
        simulation_of(study, fits, deviations, draws) for draws in (_ROUGH_DRAWS, _FINE_DRAWS, _FINAL_DRAWS)
    )
    rivals = np.vstack([_safest(space, rough, fine, compared), compared[space.contains(compared)]])
    set_point = rivals[final.risks(rivals).log_odds.argmin()]
    points = np.vstack([set_point, compared])
    plane, log_odds, curves = None, np.empty((0, 0)), {}
    if axes := plane_axes(experiment, study.optimization.axes):
        plane = Plane(experiment, axes, set_point)
        size = _MAP_SIZE if deviations.any() else 2 * _MAP_SIZE
        log_odds = fine.risks(plane.points_at(plane.grid(size))).log_odds.reshape(size, size)
    else:
        along = {at: profile_points(experiment, set_point, at, 101) for at in experiment.used_factors}
        curves = {at: (each, fine.risks(each).overall) for at, each in along.items()}
    names = tuple(fit.response.name for fit in fits)
    return DesignSpace(names, points, final.risks(points), plane, log_odds, curves, deviations, space.notes)


def limited_fits(experiment: Experiment) -> tuple[Fit, ...]:
    """The fits of the responses that have limits. Refuses if a risk cannot be stated for all of them."""
    limited = [response.name for response in experiment.study.responses if has_limits(response)]
    if not limited:
        raise InputError(no_limits())
    for name in limited:
        if name in experiment.unfitted:
            raise InputError(experiment.why_unfitted(name))
        if not can_tell_risk(experiment, experiment.fits[name]):
            raise InputError(scatter_unknown(name))
    return tuple(experiment.fits[name] for name in limited)


def can_tell_risk(experiment: Experiment, fit: Fit) -> bool:
    runs = experiment.worksheet.settings[fit.rows[:200]]
    result = forecast(fit, runs).of_result
    return not np.isnan(result.scale + result.df).any()


def no_limits() -> Message:
    return msg(
        "No response has a limit yet. Give a min for a response to maximise, or a max for one to minimise."
    )


def scatter_unknown(name: str) -> Message:
    return msg(
        "The scatter of {name} cannot be estimated, so neither can its risk. Remove terms or add runs.",
        name=name,
    )


def risk_aim(simulation: Simulation, direction: int) -> Aim:
    """The greatest risk (1) or the least (-1)."""
    return Aim(
        lambda points: np.arcsinh(direction * simulation.risks(points).log_odds)[:, None],
        factors_of(simulation.fits),
        accuracy=1e-7,
    )


def _safest(space: Space, rough: Simulation, fine: Simulation, hints: Points) -> Points:
    rough_aim, fine_aim = risk_aim(rough, -1), risk_aim(fine, -1)
    found = best_points(space, rough_aim, hints=[hints])[:2]
    found = np.array([polished(space, fine_aim, point, space.continuous) for point in found])
    if not space.steps.any():
        return found
    settable = np.vstack([space.rounded(found), settable_points(space, rough_aim, found)])
    return settable if len(settable) else found
