"""Whether each response stays within its limits wherever the factors lie within their ranges."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.messages import Message, msg
from factorwise.core.prediction.design_space import can_tell_risk, risk_aim
from factorwise.core.prediction.desirability import has_limits, limits_of
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.optimum import extreme_points
from factorwise.core.prediction.planes import profile_points
from factorwise.core.prediction.predictions import predicted_values
from factorwise.core.prediction.risk import simulation_of
from factorwise.core.prediction.search import best_points
from factorwise.core.prediction.space import Space, search_space


@dataclass(frozen=True)
class Verdict:
    """The least and greatest prediction, and the risk of a miss at the worst settings.

    `is_robust` is None where the runs cannot tell. `strongest` is the factor that moves the response most.
    """

    response: str
    is_robust: bool | None
    least: float
    greatest: float
    worst_risk: float
    strongest: str
    sentence: Message


def robustness(experiment: Experiment) -> tuple[Verdict, ...]:
    space = search_space(experiment, {}, moves_uncontrolled=True)
    return tuple(_verdict(experiment, space, fit) for fit in experiment.fits.values())


def _verdict(experiment: Experiment, space: Space, fit: Fit) -> Verdict:
    study, name = experiment.study, fit.response.name
    extremes = np.array([extreme_points(space, fit, side)[0] for side in (-1, 1)])
    least, greatest = predicted_values(fit, extremes).tolist()
    risk = np.nan
    if has_limits(study.response(name)) and can_tell_risk(experiment, fit):
        exact = simulation_of(study, (fit,), np.zeros(len(study.factors)), 1)
        risk = float(exact.risks(best_points(space, risk_aim(exact, 1), hints=[extremes])).overall[0])
    is_robust, sentence = _judged(experiment, fit, least, greatest, risk)
    return Verdict(name, is_robust, least, greatest, risk, _strongest(experiment, fit), sentence)


def _judged(
    experiment: Experiment, fit: Fit, least: float, greatest: float, risk: float
) -> tuple[bool | None, Message]:
    name = fit.response.name
    response = experiment.study.response(name)
    low, high = limits_of(response)
    if not has_limits(response):
        return None, msg("{name} has no limits to be judged by.", name=name)
    if least < low or greatest > high:
        return False, msg(
            "{name} is not robust: some settings within the ranges take it past a limit.", name=name
        )
    if fit.sample.measured.min() < low or fit.sample.measured.max() > high:
        return False, msg("{name} is not robust: a measured result lies outside its limits.", name=name)
    if np.isnan(risk):
        return None, msg("{name} is predicted within its limits, but its scatter is not known.", name=name)
    if risk > experiment.study.optimization.acceptable_risk:
        return False, msg(
            "{name} is not robust: its scatter can take single results past a limit.", name=name
        )
    return True, msg("{name} is robust: it keeps its limits at all settings within the ranges.", name=name)


def _strongest(experiment: Experiment, fit: Fit) -> str:
    def swing(factor: int) -> float:
        values = predicted_values(fit, profile_points(experiment, experiment.centre, factor))
        return float(np.ptp(values[np.isfinite(values)])) if np.isfinite(values).any() else 0.0

    factors = fit.model.used_factors
    return experiment.study.factor_names[max(factors, key=swing)] if factors else ""
