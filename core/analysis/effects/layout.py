"""Chooses what to estimate: every contrast of a two-level design, or else the terms of the model."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from factorwise.core.analysis.effects.fractions import Fraction, Word, fraction_of
from factorwise.core.analysis.effects.two_level import TwoLevels, as_intended, distinct_rows, two_levels
from factorwise.core.analysis.effects.unused_columns import are_orthogonal, unused_columns
from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.limits import MAX_TERMS
from factorwise.core.model.model import Model
from factorwise.core.study.study import Study
from factorwise.core.study.terms import INTERCEPT, Term, monomial
from factorwise.core.worksheet.worksheet import Worksheet

# A design that has lost more of its runs than this is no longer treated as that design.
LEAST_COVERAGE = 0.75
# Of the matrix of all contrasts in all runs.
_MOST_CELLS = 15_000_000

Kind = Literal["factorial", "orthogonal-array", "model"]
# Another term that enters an effect: its sign, its label and its number of factors.
Alias = tuple[int, str, int]


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """`rows` are the worksheet's rows to estimate from. `unused` has a row for each of them."""

    kind: Kind
    model: Model
    rows: Ints
    centre_rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    aliases: dict[Term, tuple[Alias, ...]] = field(default_factory=dict)
    unused: Floats | None = None


def choose_layout(study: Study, worksheet: Worksheet, model: Model, rows: Ints) -> Layout:
    """For the worksheet's `rows` that have a result, and the `model` that the study was designed for."""
    planned = _planned(worksheet)
    levels = two_levels(study, planned[rows])
    if levels is None:
        planned = as_intended(study, planned)
        levels = two_levels(study, planned[rows])
    if levels is None or (levels.is_centre.any() and _estimates_curvature(model)):
        return Layout(kind="model", model=model, rows=rows)
    corners = Layout(
        kind="model", model=model, rows=rows[~levels.is_centre], centre_rows=rows[levels.is_centre]
    )
    fraction = fraction_of(levels.signs)
    is_small = fraction is not None and len(rows) * len(fraction.replicates) <= _MOST_CELLS
    if fraction is not None and is_small and _is_factorial(study, fraction, planned):
        return _factorial(corners, levels, fraction)
    if worksheet.block is None and worksheet.whole_plot is None and len(corners.rows) <= MAX_TERMS:
        return _orthogonal_array(corners, levels) or corners
    return corners


def _planned(worksheet: Worksheet) -> Points:
    """A run that missed its settings a little still belongs to the design that was planned."""
    if worksheet.planned is None:
        return worksheet.settings
    return np.where(np.isnan(worksheet.planned), worksheet.settings, worksheet.planned)


def _estimates_curvature(model: Model) -> bool:
    """Centre points can carry one curved term, but cannot tell several apart."""
    return sum(not _is_product(term) for term in model.terms) == 1


def _is_product(term: Term) -> bool:
    return term.is_monomial and all(power == 1 for _, power in term.powers)


def _is_factorial(study: Study, fraction: Fraction, planned: Points) -> bool:
    """Whether the runs are a regular design, or were meant as one and have lost or gained a few."""
    if fraction.irregularity == 0:
        return True
    if fraction.coverage < LEAST_COVERAGE:
        return False
    if study.design.type in ("full-factorial", "fractional-factorial") or _is_regular(study, planned):
        return True
    is_searched = study.design.type == "optimal" and study.design.runs is not None
    return not is_searched and fraction.irregularity <= max(1, fraction.replicates.sum() // 7)


def _is_regular(study: Study, points: Points) -> bool:
    designed = [factor.is_designed for factor in study.factors]
    levels = two_levels(study, points[np.isfinite(points[:, designed]).all(axis=1)])
    fraction = None if levels is None else fraction_of(levels.signs)
    return fraction is not None and fraction.irregularity == 0


def _product_model(model: Model, levels: TwoLevels, words: list[Word]) -> Model:
    names = [model.factors[index].name for index in levels.factors]
    terms = (monomial(names[factor] for factor in word) for word in words)
    return Model(model.factors, (INTERCEPT, *terms), levels.scales)


def _factorial(corners: Layout, levels: TwoLevels, fraction: Fraction) -> Layout:
    names, chains = fraction.names(), fraction.short_words()
    model = _product_model(corners.model, levels, list(names.values()))
    mains: list[Word] = [(each,) for each in range(len(levels.factors))]
    _, *labels = _product_model(corners.model, levels, mains).labels
    is_low = (levels.signs[0] < 0).tolist()

    def aliases(code: int, name: Word) -> tuple[Alias, ...]:
        return tuple(
            ((-1) ** sum(is_low[at] for at in name + word), "*".join(labels[at] for at in word), len(word))
            for word in chains.get(code, ())
            if word != name
        )

    by_term = {term: aliases(*entry) for term, entry in zip(model.terms[1:], names.items(), strict=True)}
    return replace(corners, kind="factorial", model=model, aliases=by_term)


def _orthogonal_array(corners: Layout, levels: TwoLevels) -> Layout | None:
    """Main effects, the model's interactions if the runs suffice for them, and the columns left over."""
    first, cells = distinct_rows(levels.signs)
    if np.ptp(np.bincount(cells)) > 0:
        first = np.argsort(cells, kind="stable")
        cells = np.argsort(first)
    signs = levels.signs[first]
    if not are_orthogonal(signs):
        return None
    place = {corners.model.factors[index].name: at for at, index in enumerate(levels.factors)}
    words: list[Word] = [(at,) for at in place.values()]
    wanted = [
        tuple(place[name] for name in term.factors)
        for term in corners.model.terms
        if term.degree > 1 and _is_product(term) and set(term.factors) <= set(place)
    ]
    if len(words) + len(wanted) < len(signs):
        words += wanted
    columns = np.column_stack([signs[:, word].prod(axis=1) for word in words])
    if not are_orthogonal(columns):
        return None
    model = _product_model(corners.model, levels, words)
    return replace(corners, kind="orthogonal-array", model=model, unused=unused_columns(columns)[cells])
