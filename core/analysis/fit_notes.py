"""What a user must know about how a fit went."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from factorwise.core.analysis.estimate import Estimate
from factorwise.core.analysis.freedom import KenwardRoger, OneStratum
from factorwise.core.analysis.pls import Projection
from factorwise.core.analysis.sample import Sample
from factorwise.core.analysis.variance_ratio import LARGEST_RATIO
from factorwise.core.messages import Message, msg
from factorwise.core.study.study import Study


def projection_notes(sample: Sample) -> Iterator[Message]:
    if sample.slopes:
        yield msg("PLS does not use measured slopes. Choose least squares to use them.")
    if sample.group is not None:
        yield msg("PLS ignores whole plots and random blocks, so it gives no tests. Choose least squares.")


def estimate_notes(
    study: Study, sample: Sample, found: Estimate, projection: Projection | None
) -> Iterator[Message]:
    if np.ptp(sample.values) == 0 and not sample.further:
        yield msg("Every run has the same result, so there is nothing to explain or test.")
    elif found.is_exact:
        yield msg("The model fits every run exactly, so there is no noise to test the terms against.")
    elif found.freedom.df == np.inf:
        yield msg("No runs are left to estimate the noise, so the tests use the stated sigma.")
    elif not found.residual_df:
        yield msg(
            "The model has as many parameters as there are results, so the noise cannot be estimated. "
            "Remove terms or add runs to get tests, intervals and Q²."
        )
    elif projection is None:
        yield from _sigma_notes(sample, found)
        if sample.group is not None:
            yield from _group_notes(study, found)
    if projection is not None and projection.components < (study.analysis.components or 0):
        yield msg("The terms allow no more PLS components than {count}.", count=projection.components)


def _sigma_notes(sample: Sample, found: Estimate) -> Iterator[Message]:
    if not found.has_settled:
        yield msg("The sigmas of the values and slopes did not settle. State them, or add runs.")
    if sample.sigma is not None:
        times = float(np.sqrt(found.variance)) / sample.sigma
        if not 0.005 < chdtrc(found.residual_df, found.residual_df * times * times) < 0.995:
            yield msg(
                "The residuals are {times:.3g} times as large as the stated sigma suggests. "
                "The tests use the residuals.",
                times=times,
            )


def _group_notes(study: Study, found: Estimate) -> Iterator[Message]:
    freedom = found.freedom
    if isinstance(freedom, OneStratum) and not freedom.size:
        yield msg(
            "The model uses up all whole plots or blocks, so the variance between them cannot be estimated "
            "and terms that change between them have no test. Remove such a term, or state a variance ratio."
        )
    elif isinstance(freedom, OneStratum):
        yield msg(
            "The variance within whole plots or blocks cannot be told from that between them, so terms that "
            "change within them have no test. Remove such a term, or state a variance ratio."
        )
    elif not isinstance(freedom, KenwardRoger):
        yield msg("The tests take the variance ratio {ratio:.4g} as known (GLS).", ratio=found.ratio)
    elif found.ratio == 0:
        yield msg(
            "The variance between whole plots or blocks is estimated as zero. "
            "The tests still allow for how uncertain that is."
        )
    elif found.ratio == LARGEST_RATIO:
        yield msg(
            "The variance within whole plots or blocks is estimated as zero, "
            "so tests of terms that change within them are not reliable."
        )
    if isinstance(freedom, KenwardRoger) and study.analysis.likelihood == "ml":
        yield msg("Maximum likelihood makes the variances, and so the p-values, too small. REML does not.")
