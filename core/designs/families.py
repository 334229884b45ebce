"""The registry of design families."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from factorwise.core.designs.classical import Classical
from factorwise.core.designs.definitive import definitive_screening
from factorwise.core.designs.design import Plan
from factorwise.core.designs.factorial import fractional_factorial, full_factorial
from factorwise.core.designs.latin import latin_hypercube
from factorwise.core.designs.mixture import extreme_vertices, simplex_centroid, simplex_lattice
from factorwise.core.designs.plackett_burman import plackett_burman
from factorwise.core.designs.product import product_design
from factorwise.core.designs.response_surface import box_behnken, central_composite
from factorwise.core.designs.searched import searched_plan
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.progress import Monitor
from factorwise.core.region.region import Region
from factorwise.core.study.design_settings import DesignSettings, DesignType
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Family:
    """`keys` are the `[design]` keys that the family takes beyond `COMMON_KEYS`."""

    title: Message
    summary: Message
    plan: Callable[[Study, Region, Monitor], Plan]
    keys: tuple[str, ...]


COMMON_KEYS = ("type", "center_points", "replicates", "seed", "effect_size", "run_cost", "change_cost")
_GROUPS = ("blocks", "whole_plots", "variance_ratio")
_SEARCH = (
    "criterion",
    "bias_ratio",
    "algorithm",
    "k",
    "l",
    "start",
    "repetitions",
    "span",
    "duplicates",
    "candidates",
    "inclusions",
    "balance",
    "refine",
    "effort",
    "time_limit",
    "rounded",
)

FAMILIES: dict[DesignType, Family] = {
    "optimal": Family(
        msg("Optimal design"),
        msg("Runs chosen by computer for your model, constraints and budget."),
        searched_plan,
        ("runs", *_SEARCH, *_GROUPS),
    ),
    "full-factorial": Family(
        msg("Full factorial"),
        msg("Every combination of levels, so no effect is mixed up with another."),
        Classical(full_factorial),
        _GROUPS,
    ),
    "fractional-factorial": Family(
        msg("Fractional factorial"),
        msg("A balanced part of the two-level factorial, in which some effects are mixed up (aliased)."),
        Classical(fractional_factorial),
        ("runs", "resolution", "generators", "foldover", *_GROUPS),
    ),
    "plackett-burman": Family(
        msg("Plackett-Burman"),
        msg("The fewest runs for main effects, if interactions are small."),
        Classical(plackett_burman),
        ("runs", "foldover", *_GROUPS),
    ),
    "central-composite": Family(
        msg("Central composite"),
        msg("A factorial with star and centre points: the classic design for a curved response."),
        Classical(central_composite),
        ("alpha", "resolution", *_GROUPS),
    ),
    "box-behnken": Family(
        msg("Box-Behnken"),
        msg("Fits a curved response without running the extreme corners."),
        Classical(box_behnken),
        _GROUPS,
    ),
    "definitive-screening": Family(
        msg("Definitive screening"),
        msg("Three levels in few runs: main effects are clear of interactions, and curvature shows."),
        Classical(definitive_screening),
        ("extra_runs", *_GROUPS),
    ),
    "simplex-lattice": Family(
        msg("Simplex lattice"),
        msg("Evenly spaced blends over the whole range of the mixture."),
        Classical(simplex_lattice),
        ("degree", *_GROUPS),
    ),
    "simplex-centroid": Family(
        msg("Simplex centroid"),
        msg("Each component alone, and equal blends of every two, three and more."),
        Classical(simplex_centroid),
        _GROUPS,
    ),
    "extreme-vertices": Family(
        msg("Extreme vertices"),
        msg("The corners of a bounded region, with the middles of its edges for a curved model."),
        Classical(extreme_vertices),
        ("degree", *_GROUPS),
    ),
    "product": Family(
        msg("Product design"),
        msg("The best grid for a polynomial model, with a share of the runs at each point."),
        Classical(product_design),
        ("runs", *_GROUPS),
    ),
    "latin-hypercube": Family(
        msg("Latin hypercube"),
        msg("Spreads the runs over the whole range. Suits simulations, or a shape that is unknown."),
        Classical(latin_hypercube),
        ("runs", *_GROUPS),
    ),
}


def _foreign_keys(design: DesignSettings) -> dict[str, object]:
    """The keys that are set but do not apply to the family, each with its default."""
    own = (*COMMON_KEYS, *FAMILIES[design.type].keys)
    others = (field for field in fields(design) if field.name not in own)
    return {field.name: field.default for field in others if getattr(design, field.name) != field.default}


def with_family(study: Study, design_type: DesignType) -> Study:
    """The study with another family, and without the keys that this family does not take."""
    design = replace(study.design, type=design_type)
    return replace(study, design=replace(design, **_foreign_keys(design)))  # type: ignore[arg-type]


def check_keys(study: Study) -> None:
    """`runs` may restate the size of any design, so it is judged once that is known."""
    if key := next(iter(_foreign_keys(replace(study.design, runs=None))), None):
        takers = tuple(name for name, family in FAMILIES.items() if key in family.keys)
        message = msg(
            "'{key}' does not apply to a design of type {type}. Remove it, or choose from: {types}.",
            key=key,
            type=study.design.type,
            types=takers,
        )
        raise InputError(message, ("design", key))
