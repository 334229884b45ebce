"""Full and fractional factorials, also in blocks and as split-plots."""

from dataclasses import replace
from itertools import chain, compress

import numpy as np

from factorwise.core.designs.aliases import fraction_details
from factorwise.core.designs.confounding import (
    group_numbers,
    grouping_contrasts,
    loses_a_term,
    prime_level_blocks,
)
from factorwise.core.designs.design import Plan
from factorwise.core.designs.fractions import (
    Fraction,
    best_fraction,
    parse_generators,
    smallest_fraction,
    split_fraction,
)
from factorwise.core.designs.groups import group_count, hard_columns, least_whole_plots
from factorwise.core.designs.layout import (
    at_all_levels,
    check_size,
    decoded,
    designed_factors,
    factorial_levels,
    require_no_mixture,
    require_two_levels,
    settable_ends,
    verify,
    verify_orthogonal,
)
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.worksheet.runs import Runs

_LARGEST_SEARCHED = 256


def full_factorial(study: Study, region: Region) -> Plan:
    require_no_mixture(study)
    levels = {at: each for at, each in enumerate(factorial_levels(study)) if study.factors[at].is_designed}
    points = at_all_levels(settable_ends(study)[:1], levels)
    if all(len(each) == 2 for each in levels.values()) and (full := best_fraction(len(levels), len(points))):
        return _regular_plan(study, full, may_search=False)
    counts, blocks = {len(each) for each in levels.values()}, study.design.blocks
    if len(counts) == 1 and isinstance(blocks, int):
        return Plan(runs=Runs(points, prime_level_blocks(counts.pop(), len(levels), blocks)))
    return Plan(runs=Runs(points))


def fractional_factorial(study: Study, region: Region) -> Plan:
    require_two_levels(study)
    design = study.design
    fraction = _chosen_fraction(study)
    check_size(fraction.runs * (1 + design.foldover))
    if design.runs not in (None, fraction.runs):
        message = msg(
            "The generators give {runs} runs. Remove 'runs', or change the generators.", runs=fraction.runs
        )
        raise InputError(message, ("design", "runs"))
    plan = _regular_plan(
        study,
        fraction.folded() if design.foldover else fraction,
        may_search=not (design.generators or design.foldover),
    )
    return replace(plan, notes=(*foldover_notes(plan.runs), *plan.notes)) if design.foldover else plan


def foldover_notes(runs: Runs) -> tuple[Message, ...]:
    if 2 * len(np.unique(np.nan_to_num(runs.points), axis=0)) > len(runs):
        return ()
    return (msg("The fold-over only repeats the runs, as the design already holds its mirror image."),)


def _chosen_fraction(study: Study) -> Fraction:
    design, names = study.design, [factor.name for factor in designed_factors(study)]
    if design.generators:
        fraction = parse_generators(design.generators, names)
        check_size(fraction.runs)
    elif design.runs is not None:
        fraction = _of_size(len(names), design.runs)
    else:
        return fraction_of_resolution(len(names), design.resolution or _resolution_for(study))
    if not _reaches(fraction, design.resolution):
        message = msg(
            "This fraction has resolution {reached}, not {wanted}. "
            "Give either the resolution or the runs or generators.",
            reached=fraction.resolution,
            wanted=design.resolution,
        )
        raise InputError(message, ("design", "resolution"))
    return fraction


def _resolution_for(study: Study) -> int:
    return 2 * max(1, *(len(term.factors) for term in study_terms(study).terms)) + 1


def fraction_of_resolution(factors: int, resolution: int) -> Fraction:
    fraction = smallest_fraction(factors, resolution)
    if fraction is None:
        message = msg(
            "Resolution {resolution} for {factors} factors takes more runs than the fractions on offer. "
            "Lower it, give generators, or choose an optimal design.",
            resolution=resolution,
            factors=factors,
        )
        raise InputError(message, ("design", "resolution"))
    return fraction


def _of_size(factors: int, runs: int) -> Fraction:
    fraction = best_fraction(factors, runs)
    if fraction is None:
        sizes = tuple(1 << base for base in range(1, 14) if best_fraction(factors, 1 << base))
        message = msg(
            "A fraction for {factors} factors cannot have {runs} runs. Choose from: {sizes}.",
            factors=factors,
            runs=runs,
            sizes=sizes,
        )
        raise InputError(message, ("design", "runs"))
    return fraction


def _regular_plan(study: Study, fraction: Fraction, *, may_search: bool) -> Plan:
    """Groups that contrasts cannot make, or not without losing a term, are left to the general method."""
    fraction, grouping = _grouped(study, fraction, may_search=may_search)
    if (
        grouping
        and study.design.blocks
        and study.analysis.blocks == "fixed"
        and loses_a_term(fraction, study, grouping)
    ):
        grouping = None
    coded = fraction.matrix()
    verify_orthogonal(coded)
    verify(_reaches(fraction, study.design.resolution), "resolution")
    groups = None if grouping is None else group_numbers(fraction.runs, grouping)
    runs = Runs(decoded(coded, study), *((None, groups) if hard_columns(study) else (groups, None)))
    names = [factor.name for factor in designed_factors(study)]
    return Plan(runs=runs, details=fraction_details(fraction, names, grouping or ()))


def _reaches(fraction: Fraction, resolution: int | None) -> bool:
    return fraction.resolution is None or fraction.resolution >= (resolution or 3)


def _group_counts(study: Study, runs: int) -> list[int]:
    """The numbers of equal groups to try, the best first."""
    is_split = bool(hard_columns(study))
    spec = study.design.whole_plots if is_split else study.design.blocks
    if spec is None and is_split:
        # Two whole plots beyond the least let the hard factors be tested at all.
        wanted = least_whole_plots(study) + 2
        counts = [1 << base for base in range(1, runs.bit_length() - 1)]
        return sorted(counts, key=lambda count: (count < wanted, abs(count - wanted)))
    is_equal = not isinstance(spec, tuple) or set(spec) == {runs / len(spec)}
    count = group_count(spec)
    return [count] if 1 < count <= runs and is_equal and not count & (count - 1) else []


def _grouped(study: Study, fraction: Fraction, *, may_search: bool) -> tuple[Fraction, list[int] | None]:
    """Group the fraction or, if that cannot be done as it is, the best other fraction of its size."""
    is_hard = [factor.hard_to_change for factor in designed_factors(study)]
    counts = _group_counts(study, fraction.runs)
    roomy = [count for count in counts if sum(is_hard) < count <= fraction.runs - is_hard.count(False)]
    searched = roomy if may_search and fraction.runs <= _LARGEST_SEARCHED else []
    others = ((split_fraction(fraction.runs, count, is_hard), count) for count in searched)
    for each, count in chain(((fraction, count) for count in counts), others):
        given = list(compress(each.contrasts, is_hard))
        grouping = grouping_contrasts(each, study, count, given)
        if grouping is not None and _reaches(each, study.design.resolution):
            return each, grouping
    return fraction, None
