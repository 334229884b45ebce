"""All that the goals and limits lead to, in a quick step and a slower one.

A part that cannot be had is replaced by the message that says why, so that the others still show.
"""

from dataclasses import dataclass

from factorwise.core.messages import InputError, Message
from factorwise.core.prediction.confirmation import Confirmation, confirmation
from factorwise.core.prediction.design_space import DesignSpace, design_space
from factorwise.core.prediction.experiment import Experiment, fit_experiment
from factorwise.core.prediction.optimum import Optimum, optimise
from factorwise.core.prediction.robustness import Verdict, robustness
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True, eq=False)
class Decision:
    experiment: Experiment
    optimum: Optimum | Message
    confirmation: Confirmation


@dataclass(frozen=True, eq=False)
class Assurance:
    """There are `verdicts` only if the study's objective is robustness."""

    space: DesignSpace | Message
    verdicts: tuple[Verdict, ...]


def decide(study: Study, worksheet: Worksheet) -> Decision:
    experiment = fit_experiment(study, worksheet)
    optimum: Optimum | Message
    try:
        optimum = optimise(experiment)
    except InputError as error:
        optimum = error.message
    try:
        confirmed = confirmation(study, worksheet)
    except InputError as error:
        confirmed = Confirmation(notes=(error.message,))
    return Decision(experiment, optimum, confirmed)


def assure(decision: Decision) -> Assurance:
    experiment, optimum = decision.experiment, decision.optimum
    space: DesignSpace | Message
    try:
        space = design_space(experiment, None if isinstance(optimum, Message) else optimum.best.point[None])
    except InputError as error:
        space = error.message
    return Assurance(space, robustness(experiment) if experiment.study.objective == "robustness" else ())
