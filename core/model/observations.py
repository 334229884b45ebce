"""What one run tells about the parameters: a row for each response and each measured slope."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.model.model import Model, design_model
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Observation:
    """One measurement per run: the value of `model`, or its slope along the factor `along`."""

    response: str
    model: Model
    first_column: int = 0
    sigma: float = 1.0
    along: int | None = None


@dataclass(frozen=True)
class RunModel:
    """All measurements of a run. `model` is the first response's, and the only one if `is_simple`."""

    observations: tuple[Observation, ...]

    @property
    def model(self) -> Model:
        return self.observations[0].model

    @property
    def models(self) -> tuple[Model, ...]:
        return tuple(dict.fromkeys(observation.model for observation in self.observations))

    @property
    def is_simple(self) -> bool:
        return len(self.observations) == 1

    @property
    def parameters(self) -> int:
        return max(entry.first_column + entry.model.parameters for entry in self.observations)

    def rows(self, points: Points) -> Floats:
        """An array of points × observations × parameters, each row divided by its sigma."""
        if self.is_simple:
            return self.model.matrix(points)[:, None, :]
        rows = np.zeros((len(points), len(self.observations), self.parameters))
        for index, entry in enumerate(self.observations):
            block = (
                entry.model.matrix(points) if entry.along is None else entry.model.slopes(points, entry.along)
            )
            rows[:, index, entry.first_column : entry.first_column + block.shape[1]] = block / entry.sigma
        return rows


def run_model(study: Study) -> RunModel:
    """Responses that share one model and have no slopes ask for the same design, so they count once."""
    measured = study.measured_responses
    if not measured:
        return RunModel((Observation("", design_model(study)),))
    models = [design_model(study, response) for response in measured]
    has_slopes = any(response.derivatives for response in measured)
    if not has_slopes and len({model.terms for model in models}) == 1:
        return RunModel((Observation(measured[0].name, models[0]),))
    observations = []
    first_column = 0
    for response, model in zip(measured, models, strict=True):
        observations.append(Observation(response.name, model, first_column, response.sigma or 1.0))
        for name, sigma in response.derivatives.items():
            along = study.factor_index(name)
            observations.append(Observation(response.name, model, first_column, sigma or 1.0, along))
        if not study.model.shared_parameters:
            first_column += model.parameters
    return RunModel(tuple(observations))
