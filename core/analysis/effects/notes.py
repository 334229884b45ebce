"""What was done with the runs, and what limits the conclusions."""

from collections.abc import Iterator

import numpy as np

from factorwise.core.analysis.aliases import alias_notes, find_aliases
from factorwise.core.analysis.effects.calibration import NULL_SAMPLES, null_sample_count
from factorwise.core.analysis.effects.layout import Layout
from factorwise.core.analysis.effects.regression import Regression
from factorwise.core.analysis.effects.verdicts import Judgement
from factorwise.core.analysis.least_squares import beyond, span
from factorwise.core.analysis.sample import listed
from factorwise.core.arrays import Ints
from factorwise.core.messages import Message, msg, msgn
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

_NOTICEABLE_CORRELATION = 0.005


def run_notes(worksheet: Worksheet, rows: Ints) -> Iterator[Message]:
    """`rows` are those that were used."""
    if len(left_out := np.delete(worksheet.exp_no, rows)):
        yield msgn(
            "Run {runs} is excluded or incomplete, and is left out.",
            "Runs {runs} are excluded or incomplete, and are left out.",
            len(left_out),
            runs=listed(left_out[:100].tolist()),
        )


def layout_notes(study: Study, layout: Layout, regression: Regression) -> Iterator[Message]:
    if layout.kind == "model":
        yield msg(
            "The effects are those of the model's terms (twice the scaled coefficients), "
            "standardised by their standard errors."
        )
        if study.mixture_indices:
            yield msg(
                "A mixture component's effect is the change from its least to its greatest amount, "
                "with the other components in proportion."
            )
    else:
        in_model = layout.model.used_factors
        others = [f.name for at, f in enumerate(study.factors) if at not in in_model and f.type != "constant"]
        if others:
            yield msg(
                "Left out, as they are uncontrolled or do not vary here: {names}.", names=listed(others)
            )
    if layout.kind == "orthogonal-array":
        yield msg(
            "In this design, interactions that are not listed may leak into the effects (partial aliasing)."
        )
    if len(regression.extra):
        yield msg(
            "(e1), (e2) and so on are the design's unused columns. They measure the noise; "
            "a large one points to an interaction."
        )
    yield from _lost_column_notes(layout, regression)


def _lost_column_notes(layout: Layout, regression: Regression) -> Iterator[Message]:
    labels, kept, x = regression.system.labels, regression.estimate.columns, regression.short
    parameters = layout.model.parameters
    lost = np.setdiff1d(np.arange(parameters), kept)
    if blocks := len(regression.sample.block_labels):
        yield msg("The differences between the {count} blocks are taken out.", count=blocks)
    if layout.kind == "model":
        yield from alias_notes(find_aliases(x, labels, kept, lost))
        return
    is_new = beyond(span(x[:, [0, *range(parameters, parameters + blocks - 1)]]), x[:, lost]).any(axis=0)
    if not is_new.all():
        terms = listed(labels[column] for column in lost[~is_new])
        yield msg("Left out, as they cannot be told from the blocks: {terms}.", terms=terms)
    if is_new.any():
        yield msg(
            "Runs are missing, so not every contrast can be estimated. These are taken as zero, "
            "and if they are not, they bias the others: {terms}.",
            terms=listed(labels[column] for column in lost[is_new]),
        )


def judgement_notes(layout: Layout, judgement: Judgement) -> Iterator[Message]:
    contrasts, count = judgement.contrasts, len(judgement.effects)
    if contrasts.is_rescaled and layout.kind != "model":
        yield msg("The effects differ in precision, so they are standardised by their standard errors.")
    if layout.kind == "model" and judgement.t_test is not None:
        yield msg("Runs are left over to estimate the noise, so the effects have t tests.")
    elif layout.kind == "model" and judgement.basis == "majority":
        yield msg(
            "No runs are left over to estimate the noise, so the effects are judged against each other."
        )
    is_expected = layout.kind == "model" and judgement.basis == "t"
    if judgement.verdicts and contrasts.largest_correlation > _NOTICEABLE_CORRELATION and not is_expected:
        yield msg(
            "The effects are correlated (up to {correlation:.2f}). The five methods treat them as "
            "independent, so their error rates are approximate.",
            correlation=contrasts.largest_correlation,
        )
    if not contrasts.sample.effects.any():
        yield msg("Every effect is exactly zero, so there is nothing to test.")
    elif judgement.basis == "no-noise":
        yield msg(
            "Most effects, or all residuals, are exactly zero, so the noise cannot be estimated and every "
            "other effect is counted as active. If the results were rounded, enter them with more digits."
        )
    elif judgement.lenth is not None and judgement.lenth.pse == 0:
        yield msg("Most effects are exactly zero, which misleads the five methods. Trust the t tests.")
    if not judgement.verdicts:
        yield msg("The five methods need at least three effects with the same source of noise.")
    elif null_sample_count(count) < NULL_SAMPLES:
        yield msg(
            "With so many effects, the critical values rest on {count} simulated experiments.",
            count=null_sample_count(count),
        )
