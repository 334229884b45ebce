"""How good a fit is, in a few figures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.replicates import Replicates
from factorwise.core.analysis.residuals import Residuals
from factorwise.core.analysis.sample import listed
from factorwise.core.messages import Message, msg, msgn

# Puts a validity of 0.25 at a lack-of-fit p of 0.05.
_VALIDITY_SLOPE = 0.57647
# Degrees of freedom can be fractions, and fewer than this are only rounding.
_LEAST_DF = 1e-6


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A figure that is NaN has its reason in `notes`, or in the fit's. `total` is about the mean."""

    total: float
    r2: float
    r2_adjusted: float
    q2: float
    rsd: float
    lack_of_fit_p: float
    model_validity: float
    reproducibility: float
    notes: tuple[Message, ...]

    @property
    def figures(self) -> dict[str, float]:
        """Under the names that the command line and the Python functions give them."""
        names = ("r2", "r2_adjusted", "q2", "rsd", "lack_of_fit_p", "model_validity", "reproducibility")
        return {name: float(getattr(self, name)) for name in names}


def summarise(fit: Fit, residuals: Residuals, replicates: Replicates) -> Summary:
    values = fit.sample.values
    total = float(np.var(values - values[0])) * len(values)
    whole, rss = total or math.nan, float(residuals.raw @ residuals.raw)
    variance = whole / (len(values) - 1)
    p = replicates.lack_of_fit.p
    return Summary(
        total=total,
        r2=1 - rss / whole,
        r2_adjusted=1 - rss / residuals.df / variance if residuals.df > _LEAST_DF else math.nan,
        q2=1 - float(residuals.left_out @ residuals.left_out) / whole,
        rsd=math.sqrt(fit.residual_variance) if fit.residual_df else math.nan,
        lack_of_fit_p=p,
        model_validity=math.nan if math.isnan(p) else 1 + _VALIDITY_SLOPE * math.log10(max(p, 1e-300)),
        reproducibility=1 - replicates.squares / replicates.df / variance if replicates.df else math.nan,
        notes=tuple(_notes(fit, residuals, replicates) if total else _notes_without_variation(fit)),
    )


def _notes_without_variation(fit: Fit) -> Iterator[Message]:
    """Where the values are all there is, the fit's own note says enough."""
    if fit.sample.further:
        yield msg("R² and Q² are undefined: every run has the same result.")


def _notes(fit: Fit, residuals: Residuals, replicates: Replicates) -> Iterator[Message]:
    if fit.group_variance > 0:
        yield msg("R² and Q² count the variation between whole plots or blocks as unexplained.")
    needed = fit.sample.exp_no[np.isnan(residuals.left_out)].tolist()
    # Without any estimate of the noise, the fit's own note covers these figures.
    has_noise = not math.isnan(fit.residual_variance)
    if has_noise and residuals.df <= _LEAST_DF:
        yield msg("Adjusted R² is undefined: the model has a parameter for every result.")
    if has_noise and needed:
        yield msgn(
            "Q² is undefined: without run {runs} the model cannot be fitted.",
            "Q² is undefined: without any one of runs {runs} the model cannot be fitted.",
            len(needed),
            runs=listed(needed),
        )
    test = replicates.lack_of_fit
    if not replicates.df and math.isnan(test.f):
        yield msg("Lack of fit, validity and reproducibility need repeated runs (within a block or plot).")
    elif not replicates.df:
        yield msg("Reproducibility needs runs whose values were repeated.")
    elif not test.df:
        yield msg(
            "Lack of fit and validity are undefined: the model has a parameter for every distinct setting."
        )
    elif math.isnan(test.f):
        yield msg("Lack of fit and validity are undefined: the repeated runs have identical results.")
