"""The criteria that a design can be optimised for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from factorwise.core.arrays import Floats
from factorwise.core.messages import Message, msg
from factorwise.core.search.objectives import (
    Determinant,
    Objective,
    Trace,
    VarianceAndBias,
    WorstEigenvalue,
    WorstVariance,
)
from factorwise.core.study.design_settings import CriterionName


class Ingredients(Protocol):
    """What objectives are made from, in the search's own columns. Each is computed only if asked for."""

    def determinant(self) -> Determinant: ...
    def parameter_root(self) -> Floats: ...
    def region_weights(self) -> Floats: ...
    def candidate_weights(self) -> Floats: ...
    def candidate_rows(self) -> Floats: ...
    def variance_and_bias(self) -> VarianceAndBias: ...


@dataclass(frozen=True)
class Criterion:
    """`advice` says when to choose it; `keys` are the keys of `[design]` that only it takes."""

    title: Message
    advice: Message
    objective: Callable[[Ingredients], Objective]
    keys: tuple[str, ...] = ()


CRITERIA: Mapping[CriterionName, Criterion] = {
    "D": Criterion(
        msg("Most precise effects (D)"),
        msg("Choose this to find out which factors matter."),
        lambda parts: parts.determinant(),
    ),
    "A": Criterion(
        msg("Smallest average error of the effects (A)"),
        msg("Choose this when each effect matters by itself."),
        lambda parts: Trace(parts.parameter_root().T @ parts.parameter_root()),
    ),
    "I": Criterion(
        msg("Best predictions over the region (I)"),
        msg("Choose this to predict results and find the best settings."),
        lambda parts: Trace(parts.region_weights()),
    ),
    "V": Criterion(
        msg("Best predictions at the candidate points (V)"),
        msg("Choose this when only the candidate points will ever be used."),
        lambda parts: Trace(parts.candidate_weights()),
    ),
    "G": Criterion(
        msg("Best worst-case prediction (G)"),
        msg("Choose this when no prediction may be poor."),
        lambda parts: WorstVariance(parts.candidate_rows(), parts.determinant()),
    ),
    "E": Criterion(
        msg("Best worst-case effect (E)"),
        msg("Choose this when no combination of effects may be poorly known."),
        lambda parts: WorstEigenvalue(parts.parameter_root()),
    ),
    "J": Criterion(
        msg("Robust against a wrong model (J)"),
        msg("Choose this when you doubt the model. It spreads the runs over more points."),
        lambda parts: parts.variance_and_bias(),
        ("bias_ratio",),
    ),
}
