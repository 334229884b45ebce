"""A fit together with everything by which it is judged."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.anova import Source, analyse_variance
from factorwise.core.analysis.box_cox import BoxCox, profile_box_cox
from factorwise.core.analysis.coefficients import Coefficient, real_coefficients, scaled_coefficients
from factorwise.core.analysis.factor_effects import (
    MOST_EFFECTS,
    FactorEffect,
    interacting_pairs,
    interactions,
    main_effects,
)
from factorwise.core.analysis.fit import Fit, fit_response
from factorwise.core.analysis.model_choice import blending_terms
from factorwise.core.analysis.replicates import Replicates, analyse_replicates
from factorwise.core.analysis.residuals import Residuals, analyse_residuals
from factorwise.core.analysis.summary import Summary, summarise
from factorwise.core.analysis.system import System, build_system
from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet, result_values


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """`box_cox` is a message where there is no profile. `sigmas` are by worksheet column.

    `histogram` holds the counts of the transformed results and the edges of their classes.
    """

    study: Study
    fit: Fit
    coefficients: tuple[Coefficient, ...]
    real_coefficients: tuple[Coefficient, ...]
    anova: tuple[Source, ...]
    summary: Summary
    replicates: Replicates
    residuals: Residuals
    box_cox: BoxCox | Message
    histogram: tuple[Floats, Floats]
    sigmas: dict[str, float]
    main_effects: tuple[FactorEffect, ...]
    interactions: tuple[FactorEffect, ...]

    @property
    def omits_effects(self) -> bool:
        """Whether the model has more main effects or interactions than are kept here."""
        return max(len(self.fit.model.used_factors), len(interacting_pairs(self.fit))) > MOST_EFFECTS

    @property
    def notes(self) -> tuple[Message, ...]:
        reason = (self.box_cox,) if isinstance(self.box_cox, Message) else ()
        return (*self.fit.notes, *self.summary.notes, *reason)


@dataclass(frozen=True)
class Analyses:
    """`notes` name the responses that have no results yet."""

    responses: tuple[Analysis, ...]
    notes: tuple[Message, ...]


def analyse_response(study: Study, worksheet: Worksheet, name: str) -> Analysis:
    fit, alpha = fit_response(study, worksheet, name), study.analysis.alpha
    system = build_system(fit.model, fit.sample)
    residuals = analyse_residuals(fit, system)
    replicates = analyse_replicates(fit, system, residuals.raw)
    summary = summarise(fit, residuals, replicates)
    return Analysis(
        study=study,
        fit=fit,
        coefficients=scaled_coefficients(fit, system, alpha),
        real_coefficients=real_coefficients(fit, alpha),
        anova=analyse_variance(fit, system, blending_terms(study), replicates, summary.total),
        summary=summary,
        replicates=replicates,
        residuals=residuals,
        box_cox=profile_box_cox(fit, system, alpha),
        histogram=_histogram(fit.sample.values),
        sigmas=_sigmas(fit, system),
        main_effects=main_effects(fit, alpha),
        interactions=interactions(fit, alpha),
    )


def analyse_responses(study: Study, worksheet: Worksheet) -> Analyses:
    """Every response that has results."""
    results = result_values(study, worksheet)
    names = [response.name for response in study.responses]
    if not names:
        raise InputError(msg("The study has no response to fit. Add one."), ("responses",))
    ready = [name for name in names if np.isfinite(results[name][worksheet.included]).sum() > 1]
    return Analyses(
        tuple(analyse_response(study, worksheet, name) for name in ready or names),
        tuple(
            msg("{name} has too few results to be fitted.", name=name) for name in names if name not in ready
        ),
    )


def _sigmas(fit: Fit, system: System) -> dict[str, float]:
    estimated = np.sqrt(fit.residual_variance) / fit.estimate.weights
    sigmas = np.where(np.isnan(system.sigmas), estimated, system.sigmas) / system.units
    columns = (fit.response.name, *(each.column for each in fit.sample.further))
    return dict(zip(columns, sigmas.tolist(), strict=True))


def _histogram(values: Floats) -> tuple[Floats, Floats]:
    """Sturges's number of classes, counted on a scale of their own so that the unit cannot matter."""
    low, width = values.min(), np.ptp(values) or abs(values[0]) / 10 or 1.0
    classes = int(np.ceil(np.log2(len(values)))) + 1
    places = np.minimum(((values - low) / width * classes).round(9).astype(int), classes - 1)
    return np.bincount(places, minlength=classes).astype(float), np.linspace(low, low + width, classes + 1)
