"""What must be said beside a design's figures: why one is undefined, or may mislead."""

from collections.abc import Iterator

import numpy as np

from factorwise.core.designs.checks import has_constant_hard_factors, named
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.parameters import placed_terms
from factorwise.core.evaluation.power import TermTest
from factorwise.core.messages import Message, msg, msgn
from factorwise.core.region.candidates import keeps_constraints
from factorwise.core.region.region import Region

_MOST_NAMED = 12


def run_notes(region: Region, information: Information, unknown: int) -> Iterator[Message]:
    """`unknown` counts the runs that lack a setting."""
    study, runs = region.study, information.runs
    if unknown:
        yield msgn(
            "{count} run is left out, as a setting is missing.",
            "{count} runs are left out, as a setting is missing.",
            unknown,
        )
    designed = [factor.is_designed for factor in study.factors]
    complete = runs.take(np.flatnonzero(np.isfinite(runs.points[:, designed]).all(axis=1)))
    if outside := int((~keeps_constraints(region, complete.points)).sum()):
        yield msgn(
            "{count} run breaks a constraint or the mixture total.",
            "{count} runs break a constraint or the mixture total.",
            outside,
        )
    if runs.whole_plot is None and any(factor.hard_to_change for factor in study.factors):
        yield msg(
            "The runs have no whole plots. The figures hold only if every factor is reset for each run."
        )
    elif not has_constant_hard_factors(study, complete):
        yield msg("A hard-to-change factor varies within a whole plot. Check the column Whole Plot.")


def undefined_notes(information: Information, tests: tuple[TermTest, ...]) -> Iterator[Message]:
    if information.is_singular:
        yield _singularity(information)
    untested = [test.label for test in tests if test.error_df < 0.5 and np.isfinite(test.variance)]
    if not tests:
        yield msg("A design of weights has no run count yet, so it has no power. Round it to a run count.")
    elif len(information.matrix) == information.rank:
        yield msg("No degrees of freedom are left for the error, so the power is undefined. Add runs.")
    elif untested:
        yield msg(
            "The power of {terms} is undefined, as no degrees of freedom are left for their error. "
            "Add whole plots, blocks or runs.",
            terms=named(untested, _MOST_NAMED),
        )


def _singularity(information: Information) -> Message:
    estimable = information.estimable
    lost = [each.label for each in placed_terms(information.model) if not estimable[each.columns].all()]
    if not estimable[information.model.parameters :].all():
        return msg(
            "These runs cannot tell {terms} from the blocks, so the efficiencies are undefined. "
            "Add runs or remove terms.",
            terms=named(lost, _MOST_NAMED),
        )
    return msg(
        "These runs can estimate only {rank} of the model's {count} parameters, so the efficiencies are "
        "undefined. Mixed up with other terms: {terms}. Add runs or remove terms.",
        rank=information.rank,
        count=information.parameters,
        terms=named(lost, _MOST_NAMED),
    )
