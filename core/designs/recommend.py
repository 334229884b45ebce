"""The design families, ranked for a study's factors, constraints and objective."""

from dataclasses import dataclass, replace

from factorwise.core.designs.families import FAMILIES, with_family
from factorwise.core.designs.groups import hard_columns
from factorwise.core.designs.layout import designed_factors
from factorwise.core.designs.proposals import propose
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.region.region import build_region
from factorwise.core.study.design_settings import DesignType
from factorwise.core.study.study import Objective, Study

# The families that serve each objective, the most trusted first.
_PREFERRED: dict[Objective, tuple[DesignType, ...]] = {
    "screening": (
        "full-factorial",
        "fractional-factorial",
        "definitive-screening",
        "optimal",
        "plackett-burman",
    ),
    "optimization": ("central-composite", "optimal", "box-behnken"),
    "robustness": ("fractional-factorial", "plackett-burman", "full-factorial", "optimal"),
}
_FOR_MIXTURES: tuple[DesignType, ...] = ("optimal", "simplex-centroid", "simplex-lattice", "extreme-vertices")

_BY_RESOLUTION = {
    3: msg("Main effects in few runs, if interactions are small (resolution III)."),
    4: msg("Main effects stay clear of two-factor interactions (resolution IV)."),
    5: msg("Main effects and two-factor interactions are all told apart (resolution V)."),
}


@dataclass(frozen=True)
class Recommendation:
    """`study` is ready to build if the family `fits`. `runs` counts centre points and replicates too."""

    type: DesignType
    title: Message
    study: Study
    runs: int | None
    reason: Message
    fits: bool


def recommend(study: Study) -> tuple[Recommendation, ...]:
    """Every family: those that fit from the best down, then the others with why they do not."""
    build_region(study)
    entries = [_entry(study, design_type) for design_type in FAMILIES]
    preferred = _FOR_MIXTURES if study.mixture_indices else _PREFERRED[study.objective]
    need = _need_for_search(study)

    def rank(entry: Recommendation) -> tuple[bool, bool, bool, bool, int]:
        is_preferred = entry.type in preferred
        place = preferred.index(entry.type) if is_preferred and not _is_large(entry) else entry.runs or 0
        is_needed = need is not None and entry.type == "optimal"
        return not entry.fits, not is_needed, not is_preferred, _is_large(entry), place

    return tuple(_explained(entry, need) for entry in sorted(entries, key=rank))


def _entry(study: Study, design_type: DesignType) -> Recommendation:
    family = FAMILIES[design_type]
    try:
        ready, runs = propose(study, design_type)
    except InputError as error:
        return Recommendation(
            design_type, family.title, with_family(study, design_type), None, error.message, False
        )
    return Recommendation(design_type, family.title, ready, runs, family.summary, True)


def _is_large(entry: Recommendation) -> bool:
    """Whether a classical design takes clearly more runs than its objective calls for."""
    if entry.runs is None or entry.type == "optimal":
        return False
    study, factors = entry.study, len(designed_factors(entry.study))
    budgets = {
        "screening": max(20, min(2.5 * factors + 2, factors + 20)),
        "optimization": (factors + 1) * (factors + 2) / 2 + 6,
        "robustness": max(8, factors + 4),
    }
    runs = entry.runs - (study.design.center_points or 0) * study.design.replicates
    return runs > budgets[study.objective]


def _need_for_search(study: Study) -> Message | None:
    """What about this study an optimal design serves better than any fixed pattern."""
    needs = (
        (study.design.inclusions, msg("Keeps the runs already made, and adds the ones that tell most.")),
        (study.constraints, msg("Keeps your constraints and still reaches the edges of what is allowed.")),
        (
            hard_columns(study),
            msg("Changes the hard factors seldom, and is built for that grouping (split-plot)."),
        ),
        (study.mixture_indices, msg("Keeps the mixture's total and bounds, in as many runs as you choose.")),
        (
            any(response.derivatives or response.terms is not None for response in study.responses),
            msg("Serves each response's own model and measured slopes."),
        ),
    )
    return next((reason for applies, reason in needs if applies), None)


def _explained(entry: Recommendation, need: Message | None) -> Recommendation:
    if not entry.fits:
        return entry
    reason = entry.reason
    if entry.type == "optimal":
        reason = need or reason
    elif entry.type == "fractional-factorial":
        reason = _BY_RESOLUTION[entry.study.design.resolution or 3]
    if _is_large(entry):
        reason = msg("{reason} It takes more runs than this objective needs.", reason=reason)
    return replace(entry, reason=reason)
