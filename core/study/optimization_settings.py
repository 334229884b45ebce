"""The `[optimization]` table of a study."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class OptimizationSettings:
    """`locked` holds factors at a setting; `acceptable_risk` bounds the design space."""

    locked: dict[str, float | str] = field(default_factory=dict)
    acceptable_risk: float = 0.05
