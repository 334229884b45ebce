"""The `[analysis]` table of a study."""

from dataclasses import dataclass
from typing import Literal

Selection = Literal["none", "forward", "backward", "stepwise", "definitive-screening"]


@dataclass(frozen=True, kw_only=True)
class AnalysisSettings:
    """Selection goes by F where an F limit is given, and by p otherwise."""

    method: Literal["mlr", "pls"] = "mlr"
    components: int | None = None
    selection: Selection = "none"
    f_enter: float | None = None
    f_remove: float | None = None
    p_enter: float = 0.05
    p_remove: float = 0.1
    protected: tuple[str, ...] = ()
    hierarchy: bool = True
    blocks: Literal["fixed", "random"] = "fixed"
    likelihood: Literal["reml", "ml"] = "reml"
    variance_ratio: float | None = None
    alpha: float = 0.05
    error_rate: Literal["experiment-wise", "individual"] = "experiment-wise"
    seed: int = 1
