"""The `[design]` table of a study."""

from dataclasses import dataclass
from typing import Literal

DesignType = Literal[
    "optimal",
    "full-factorial",
    "fractional-factorial",
    "plackett-burman",
    "central-composite",
    "box-behnken",
    "definitive-screening",
    "simplex-lattice",
    "simplex-centroid",
    "extreme-vertices",
    "product",
    "latin-hypercube",
]
CriterionName = Literal["D", "A", "I", "V", "G", "E", "J"]
AlgorithmName = Literal[
    "auto",
    "fedorov",
    "modified-fedorov",
    "k-exchange",
    "kl-exchange",
    "modified-kl-exchange",
    "detmax",
    "coordinate-exchange",
    "branch-and-bound",
    "approximate",
]
Effort = Literal["quick", "normal", "thorough"]

# One run by column name: real units, levels by name, no entry for an empty cell.
Row = dict[str, float | str]


@dataclass(frozen=True, kw_only=True)
class DesignSettings:
    """None leaves a choice to the design family.

    `effort` is a name, or a number of times the normal work. `rounded` turns the weights of an
    approximate design into whole runs. `effect_size` (a coefficient in sigmas), `run_cost` and
    `change_cost` serve the comparison of designs and do not change the design.
    """

    type: DesignType = "optimal"
    runs: int | None = None
    center_points: int | None = None
    replicates: int = 1
    seed: int = 1

    criterion: CriterionName = "D"
    bias_ratio: float | Literal["auto"] | None = None
    algorithm: AlgorithmName = "auto"
    k: int | None = None
    l: int | None = None  # noqa: E741 - the name that the literature and the study file use
    start: Literal["sequential", "random"] = "sequential"
    repetitions: int | None = None
    span: int = 0
    duplicates: bool = True
    candidates: tuple[Row, ...] | None = None
    inclusions: tuple[Row, ...] = ()
    balance: str | None = None
    refine: bool = False
    rounded: bool = False
    effort: Effort | float = "normal"
    time_limit: float | None = None

    resolution: int | None = None
    generators: tuple[str, ...] = ()
    foldover: bool = False
    alpha: float | Literal["face", "rotatable", "orthogonal"] = "face"
    extra_runs: int = 0
    degree: int | None = None

    blocks: int | tuple[int, ...] | None = None
    whole_plots: int | tuple[int, ...] | None = None
    variance_ratio: float = 1.0

    effect_size: float = 1.0
    run_cost: float = 1.0
    change_cost: float = 5.0
