"""The whole question that a user asks, as the study file and the wizard state it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, msg, suggestion
from factorwise.core.study.analysis_settings import AnalysisSettings
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.factors import Factor
from factorwise.core.study.model_settings import ModelSettings
from factorwise.core.study.optimization_settings import OptimizationSettings
from factorwise.core.study.report_settings import ReportSettings
from factorwise.core.study.responses import Response

Objective = Literal["screening", "optimization", "robustness"]


@dataclass(frozen=True, kw_only=True)
class Study:
    """Field names are the study file's keys. A study may be a draft: `check_study` judges it."""

    title: str = ""
    objective: Objective = "screening"
    constraints: tuple[str, ...] = ()
    mixture_total: float = 1.0
    factors: tuple[Factor, ...] = ()
    responses: tuple[Response, ...] = ()
    model: ModelSettings = field(default_factory=ModelSettings)
    design: DesignSettings = field(default_factory=DesignSettings)
    analysis: AnalysisSettings = field(default_factory=AnalysisSettings)
    optimization: OptimizationSettings = field(default_factory=OptimizationSettings)
    report: ReportSettings = field(default_factory=ReportSettings)

    @property
    def factor_names(self) -> tuple[str, ...]:
        return tuple(factor.name for factor in self.factors)

    @property
    def result_columns(self) -> tuple[str, ...]:
        return tuple(column for response in self.responses for column in response.columns)

    @property
    def measured_responses(self) -> tuple[Response, ...]:
        return tuple(response for response in self.responses if response.formula is None)

    @property
    def computed_names(self) -> frozenset[str]:
        """The responses that a formula gives, which are never entered."""
        return frozenset(response.name for response in self.responses if response.formula is not None)

    @property
    def mixture_indices(self) -> tuple[int, ...]:
        return tuple(i for i, factor in enumerate(self.factors) if factor.type == "mixture")

    def factor_index(self, name: str) -> int:
        names = self.factor_names
        if name not in names:
            raise InputError(
                msg("There is no factor '{name}'. {hint}", name=name, hint=suggestion(name, names))
            )
        return names.index(name)

    def response(self, name: str) -> Response:
        for response in self.responses:
            if response.name == name:
                return response
        hint = suggestion(name, (response.name for response in self.responses))
        raise InputError(msg("There is no response '{name}'. {hint}", name=name, hint=hint))

    def range_of(self, factor: Factor) -> tuple[float, float]:
        """The least and greatest setting, as held in points; NaN for a limit that is not stated."""
        if settings := factor.discrete_settings:
            return settings[0], settings[-1]
        low, high = (0.0, self.mixture_total) if factor.type == "mixture" else (np.nan, np.nan)
        return low if factor.low is None else factor.low, high if factor.high is None else factor.high

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """`range_of` every factor, as an array of lows and an array of highs."""
        ranges = np.array([self.range_of(factor) for factor in self.factors], float).reshape(-1, 2)
        return ranges[:, 0], ranges[:, 1]
