"""The `[optimization]` table of a study."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class OptimizationSettings:
    """What is chosen while predicting and optimising. A factor or level that no longer exists is skipped.

    `locked` keeps factors at a setting during the search; `acceptable_risk` bounds the design space.
    `axes` are the factors that maps are drawn over, `panels` those of a grid of maps, and `held`
    sets the others. `points` are the rows of the table of predictions.
    """

    locked: dict[str, float | str] = field(default_factory=dict)
    acceptable_risk: float = 0.05
    axes: tuple[str, ...] = ()
    panels: tuple[str, ...] = ()
    held: dict[str, float | str] = field(default_factory=dict)
    points: tuple[dict[str, float | str], ...] = ()
