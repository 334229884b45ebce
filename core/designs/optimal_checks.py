"""Requests that a search cannot serve, refused with the way out."""

from factorwise.core.messages import InputError, msg
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.basis import Frame
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.restarts import ITERATIONS
from factorwise.core.study.study import Study

_MOST_PROVABLE_CANDIDATES = 2_000
_MOST_LISTED_ENTRIES = 40_000_000


def check_algorithm(study: Study, frame: Frame) -> None:
    algorithm = ALGORITHMS[study.design.algorithm]
    if study.design.criterion not in algorithm.criteria:
        message = msg(
            "The algorithm '{name}' serves only the criteria {criteria}. Choose one of them, or the "
            "automatic search.",
            name=algorithm.title,
            criteria=algorithm.criteria,
        )
        raise InputError(message, ("design", "algorithm"))
    if not algorithm.takes_groups and (frame.block is not None or frame.whole_plot is not None):
        message = msg(
            "The algorithm '{name}' cannot make blocks or whole plots. Choose the automatic search.",
            name=algorithm.title,
        )
        raise InputError(message, ("design", "algorithm"))


def check_enough_points(formulation: Formulation) -> None:
    settings, candidates, frame = formulation.study.design, formulation.candidates, formulation.frame
    if not settings.duplicates and candidates.is_complete and settings.algorithm != "approximate":
        problem = formulation.listed
        free = int((~problem.is_taken(problem.space.ids, problem.cells[:0])).sum())
        if free < problem.runs:
            message = msg(
                "Without duplicates there can be {most} runs at most. Allow duplicates, or add levels or "
                "candidates.",
                most=free + len(frame.earlier),
            )
            raise InputError(message, ("design", "duplicates"))
    is_too_long = False
    if settings.algorithm == "branch-and-bound":
        is_too_long = not candidates.is_complete or candidates.count > _MOST_PROVABLE_CANDIDATES
    elif settings.algorithm in ITERATIONS:
        problem = formulation.listed
        is_too_long = problem.tables.size * (problem.cells.max() + 1) > _MOST_LISTED_ENTRIES
    if is_too_long:
        message = msg(
            "The candidates are too many for the algorithm '{name}'. Choose the automatic search.",
            name=ALGORITHMS[settings.algorithm].title,
        )
        raise InputError(message, ("design", "algorithm"))


def no_design_error(study: Study, frame: Frame) -> InputError:
    """The search found no design that keeps the rules and can estimate the model."""
    if study.design.balance is not None:
        message = msg(
            "No design was found that balances {name} and can estimate the model. Change the number of runs "
            "or of whole plots, or turn balance off.",
            name=study.design.balance,
        )
        return InputError(message, ("design", "balance"))
    if frame.whole_plot is not None:
        message = msg("No design in these whole plots was found for the model. Add runs or whole plots.")
        return InputError(message, ("design", "whole_plots"))
    message = msg(
        "No design of {runs} runs was found that can estimate the model. Add runs or remove terms.",
        runs=frame.runs,
    )
    return InputError(message, ("design", "runs"))
