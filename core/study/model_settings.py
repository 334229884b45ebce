"""The `[model]` table of a study."""

from dataclasses import dataclass
from typing import Literal

ModelType = Literal["linear", "interaction", "quadratic", "special-cubic", "cubic"]
Scaling = Literal["orthogonal", "midrange", "unit-variance", "none"]


@dataclass(frozen=True, kw_only=True)
class ModelSettings:
    """`terms`, when given, stand instead of `type`."""

    type: ModelType = "linear"
    terms: tuple[str, ...] | None = None
    intercept: bool = True
    potential: tuple[str, ...] | Literal["auto"] = ()
    tau: float = 1.0
    scaling: Scaling = "orthogonal"
    shared_parameters: bool = False
