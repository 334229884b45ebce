"""A finished design, and the plan that a family hands in to be finished."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from factorwise.core.arrays import Floats, Ints
from factorwise.core.messages import Message
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A family's runs, inclusions first, before centre points, replicates and the run order.

    `weights` belong to approximate and unrounded product designs. `efficiency_bound` is a proven
    percentage of the best possible. `repeatable` is false if a clock or the user ended the search.
    `details` is the family's own frozen record, such as a fraction's generators. `has_centres` says
    that the family has placed the centre points itself.
    """

    runs: Runs
    weights: Floats | None = None
    notes: tuple[Message, ...] = ()
    proven_optimal: bool = False
    efficiency_bound: float | None = None
    repeatable: bool = True
    details: object = None
    has_centres: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Design(Plan):
    """All runs in standard order. `study` builds this very design; `results` are the inclusions'.

    `alternatives` has a design for each run count in the span that can be built, this count too.
    """

    study: Study
    run_order: Ints
    results: Mapping[str, Floats] = field(default_factory=dict)
    alternatives: tuple["Design", ...] = ()
