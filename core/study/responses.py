"""The things that an experiment measures."""

from dataclasses import dataclass, field
from typing import Literal

Goal = Literal["none", "maximize", "minimize", "target"]
Transform = Literal["none", "log", "sqrt", "inverse", "logit", "power"]


@dataclass(frozen=True, kw_only=True)
class Response:
    """One `[[responses]]` entry.

    `derivatives` maps each factor along which a slope is measured to the slope's sigma, if known.
    `terms` is a model of its own for design and fit; `fit_terms` is the model chosen after the
    results are in, and leaves the design alone. `formula` computes it from other columns.
    """

    name: str
    unit: str = ""
    goal: Goal = "none"
    min: float | None = None
    target: float | None = None
    max: float | None = None
    weight: float = 1.0
    transform: Transform = "none"
    power: float | None = None
    sigma: float | None = None
    derivatives: dict[str, float | None] = field(default_factory=dict)
    terms: tuple[str, ...] | None = None
    intercept: bool | None = None
    fit_terms: tuple[str, ...] | None = None
    formula: str | None = None

    @property
    def title(self) -> str:
        """The name with its unit, for axes and headers."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def slope_column(self, factor: str) -> str:
        return f"d{self.name}/d{factor}"

    @property
    def columns(self) -> tuple[str, ...]:
        """The worksheet's columns for this response: its value, then its slopes."""
        return (self.name, *map(self.slope_column, self.derivatives))
