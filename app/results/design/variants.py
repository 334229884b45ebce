"""Studies that ask for nearly the same design: more or fewer runs, or a longer search."""

from collections.abc import Sequence
from dataclasses import replace

from factorwise.core.designs.design import Design
from factorwise.core.designs.families import FAMILIES, with_family
from factorwise.core.designs.run_counts import suggested_runs
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.schedule import effort_multiple
from factorwise.core.study.study import Study

_HARDER = 3


def resized_study(study: Study, runs: int) -> Study:
    """The same family with so many runs, or an optimal design if the family has but one size."""
    if "runs" not in FAMILIES[study.design.type].keys:
        study = with_family(study, "optimal")
    settings = study.design
    blocks, plots = (
        len(each) if isinstance(each, tuple) else each for each in (settings.blocks, settings.whole_plots)
    )
    return replace(
        study,
        design=replace(
            settings,
            runs=runs,
            blocks=blocks,
            whole_plots=plots,
            resolution=None,
            generators=(),
            rounded=settings.algorithm == "approximate",
        ),
    )


def rounded_study(weighted: Design) -> Study:
    """A design of weights in whole runs: as many as were asked for, or else one for each point at least."""
    study = weighted.study
    return resized_study(study, study.design.runs or max(suggested_runs(study), len(weighted.runs)))


def neighbour_studies(study: Study, built: Sequence[Design]) -> list[Study]:
    """The other run counts of the span that are not built yet, the nearest first."""
    asked, span = study.design.runs, study.design.span
    if asked is None:
        return []
    done = {asked, *(each.study.design.runs for each in built if each.study.design.type == study.design.type)}
    counts = sorted(range(max(asked - span, 1), asked + span + 1), key=lambda runs: abs(runs - asked))
    return [resized_study(study, runs) for runs in counts if runs not in done]


def harder_study(design: Design) -> Study | None:
    """The same search with more effort or time; None where that cannot give a better design."""
    settings = design.study.design
    if (
        settings.type != "optimal"
        or design.proven_optimal
        or "effort" not in ALGORITHMS[settings.algorithm].keys
    ):
        return None
    if settings.time_limit is not None:
        settings = replace(settings, time_limit=_HARDER * settings.time_limit)
    elif settings.repetitions is not None:
        settings = replace(settings, repetitions=min(_HARDER * settings.repetitions, MAX_DESIGNED_RUNS))
    else:
        settings = replace(settings, effort=_HARDER * effort_multiple(settings.effort))
    return replace(design.study, design=settings)
