"""From fitted coefficients to effects with a common standard error."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from factorwise.core.analysis.effects.layout import Alias, Layout
from factorwise.core.analysis.effects.loughin_noble import PERMUTED_RUNS
from factorwise.core.analysis.effects.method import Sample
from factorwise.core.analysis.effects.regression import Regression
from factorwise.core.analysis.effects.two_level import distinct_rows
from factorwise.core.analysis.effects.unused_columns import are_orthogonal
from factorwise.core.analysis.figures import two_sided_p
from factorwise.core.analysis.model_choice import blending_terms
from factorwise.core.analysis.strata import group_sums
from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.study.study import Study
from factorwise.core.study.terms import INTERCEPT, Term

# A column belongs to the whole plots if they hold this share of its variation.
_BETWEEN_PLOTS = 0.99

Stratum = Literal["all", "whole-plot", "sub-plot"]


@dataclass(frozen=True, kw_only=True)
class Effect:
    """`value` is twice the coefficient. `term` is None for an unused column.

    `standardised` is the value, rescaled to the median standard error of the main effects. The
    figures of the t test are NaN where no runs are left to estimate the noise.
    """

    label: str
    term: Term | None
    value: float
    standardised: float
    aliases: tuple[Alias, ...]
    std_error: float
    df: float
    t: float
    p: float


@dataclass(frozen=True, eq=False)
class Contrasts:
    """Effects with one source of noise.

    Their common standard error is `error_per_sigma` times sigma; `std_error` estimates it, or is NaN.
    """

    stratum: Stratum
    effects: tuple[Effect, ...]
    sample: Sample
    std_error: float
    error_per_sigma: float
    largest_correlation: float
    is_rescaled: bool


def estimate_contrasts(study: Study, layout: Layout, regression: Regression) -> Iterator[Contrasts]:
    model = layout.model
    terms: dict[int, Term | None] = {
        column: term
        for term, span in model.term_columns.items()
        for column in range(span.start, span.stop)
        if term != INTERCEPT
    }
    terms |= dict.fromkeys(regression.extra.tolist())
    columns = np.intersect1d(list(terms), regression.estimate.columns).astype(np.intp)
    strata: dict[Stratum, Ints] = {"all": columns}
    if (plots := regression.sample.group) is not None:
        is_between = _varies_between(regression.system.x[:, columns], plots)
        strata = {"whole-plot": columns[is_between], "sub-plot": columns[~is_between]}
    for stratum, own in strata.items():
        if len(own):
            yield _contrasts(study, layout, regression, stratum, {column: terms[column] for column in own})


def _varies_between(columns: Floats, plots: Ints) -> Flags:
    centred = columns - columns.mean(axis=0)
    between = (group_sums(centred, plots) ** 2 / np.bincount(plots)[:, np.newaxis]).sum(axis=0)
    return np.asarray(between >= _BETWEEN_PLOTS * (centred**2).sum(axis=0))


def _contrasts(
    study: Study, layout: Layout, regression: Regression, stratum: Stratum, terms: dict[int, Term | None]
) -> Contrasts:
    found = regression.estimate
    weights = _weights(study, regression, terms)
    roots = weights @ found.root
    errors = np.linalg.norm(roots, axis=1)
    effects = weights @ found.coefficients
    effects[np.abs(effects) <= found.rounding * errors] = 0.0
    is_main = np.array([term is not None and term.degree == 1 for term in terms.values()])
    common = float(np.median(errors[is_main] if is_main.any() else errors))
    is_rescaled = not np.allclose(errors, common, rtol=1e-9, atol=0)
    standardised = effects * common / errors if is_rescaled else effects
    correlation = float(np.abs(np.triu(roots @ roots.T / np.outer(errors, errors), 1)).max())
    df = found.degrees_of_freedom(weights) if found.variance > 0 else np.full(len(terms), np.nan)
    std_errors = np.where(np.isnan(df), np.nan, np.linalg.norm(weights @ found.spread, axis=1))
    t = effects / std_errors
    std_error = float(np.fmax.reduce(std_errors * common / errors))
    figures = np.column_stack([effects, standardised, std_errors, df, t, two_sided_p(t, df)])
    names = ("value", "standardised", "std_error", "df", "t", "p")
    listed = tuple(
        Effect(
            label=regression.system.labels[column],
            term=term,
            aliases=layout.aliases.get(term or INTERCEPT, ()),
            **dict(zip(names, row, strict=True)),
        )
        for (column, term), row in zip(terms.items(), figures.tolist(), strict=True)
    )
    is_plain = stratum == "all" and not is_rescaled and correlation < 1e-9
    sample = Sample(standardised, _permutable(regression.system.x, list(terms)) if is_plain else None)
    return Contrasts(stratum, listed, sample, std_error, common, correlation, is_rescaled)


def _weights(study: Study, regression: Regression, terms: dict[int, Term | None]) -> Floats:
    """A row per effect: its weights on the fitted coefficients."""
    model = regression.system.model
    weights = np.zeros((len(terms), len(regression.system.labels)))
    components = dict(zip(blending_terms(study), study.mixture_indices, strict=True))
    for row, (column, term) in zip(weights, terms.items(), strict=True):
        if term in components:
            least, most = model.matrix(_cox_ends(study, regression.sample.points, components[term]))
            row[: model.parameters] = np.nan_to_num(most - least)
        if not row[regression.estimate.columns].any():
            row[column] = 2.0
    return weights[:, regression.estimate.columns]


def _cox_ends(study: Study, points: Points, component: int) -> Points:
    """The mean run with a component at its least and greatest, and the others in proportion (Cox 1971)."""
    ends = np.tile(points.mean(axis=0), (2, 1))
    # Between two levels every sum-to-zero column is zero, which averages over the levels.
    ends[:, [bool(factor.labels) for factor in study.factors]] = 0.5
    amounts, total = np.array([points[:, component].min(), points[:, component].max()]), study.mixture_total
    shares = (total - amounts) / (total - ends[0, component] or 1.0)
    ends[:, list(study.mixture_indices)] *= shares[:, np.newaxis]
    ends[:, component] = amounts
    return ends


def _permutable(x: Floats, columns: list[int]) -> Floats | None:
    """The distinct rows of the contrasts, if these use up all that the rows can tell."""
    if len(columns) + 1 not in PERMUTED_RUNS:
        return None
    rounded = x[:, columns].round(9)
    cells = rounded[distinct_rows(rounded)[0]]
    return cells if len(cells) == len(columns) + 1 and are_orthogonal(cells) else None
