"""One response's fitted model, with everything that the study asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from factorwise.core.analysis.aliases import Alias, alias_notes, dependencies, find_aliases
from factorwise.core.analysis.estimate import Estimate, estimate
from factorwise.core.analysis.fit_notes import estimate_notes, projection_notes
from factorwise.core.analysis.freedom import Freedom, KenwardRoger, OneStratum
from factorwise.core.analysis.model_choice import choose_terms, model_of
from factorwise.core.analysis.pls import Projection, fit_pls, informative_columns
from factorwise.core.analysis.sample import Sample, gather_sample
from factorwise.core.analysis.selection import Step
from factorwise.core.analysis.sharing import with_shared_results
from factorwise.core.analysis.strata import stratify
from factorwise.core.analysis.system import System, build_system
from factorwise.core.analysis.transforms import Transform, transform_of
from factorwise.core.analysis.variance_ratio import LARGEST_RATIO
from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.model import Model
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import INTERCEPT
from factorwise.core.worksheet.worksheet import Worksheet, result_values


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """Everything is on the transformed scale, and predictions are for the average block.

    `model` lacks the terms that cannot be estimated at all. Where only some of a term's columns are
    lost, their coefficients are zero and `can_predict` tells which settings are affected.
    """

    response: Response
    model: Model
    sample: Sample
    estimate: Estimate
    unknowable: Floats
    aliases: tuple[Alias, ...]
    steps: tuple[Step, ...]
    projection: Projection | None
    notes: tuple[Message, ...]

    @property
    def transform(self) -> Transform:
        return self.sample.transform

    @property
    def rows(self) -> Ints:
        """The worksheet's rows that were used."""
        return self.sample.rows

    @cached_property
    def coefficients(self) -> Floats:
        return self._placed(self.estimate.coefficients)

    @cached_property
    def covariance(self) -> Floats:
        """Of the coefficients; with Kenward and Roger's adjustment in a mixed model."""
        spread = self._placed(self.estimate.spread)
        return spread @ spread.T

    @property
    def residual_variance(self) -> float:
        """NaN if no runs are left to estimate it."""
        return self.estimate.variance

    @property
    def group_variance(self) -> float:
        """Between whole plots or random blocks. Zero without them, or if it cannot be told apart."""
        return self.estimate.ratio and self.estimate.ratio * self.estimate.variance

    @property
    def variance_components(self) -> tuple[float, float] | None:
        """The group and residual variances of a mixed model, NaN where they cannot be estimated."""
        found, freedom = self.estimate, self.estimate.freedom
        if self.sample.group is None or self.projection is not None:
            return None
        if isinstance(freedom, KenwardRoger) and found.ratio == LARGEST_RATIO:
            return self.group_variance, 0.0
        if isinstance(freedom, OneStratum):
            return np.nan, np.nan if freedom.size else found.variance
        return found.ratio * found.variance, found.variance

    @property
    def residual_df(self) -> int:
        return self.estimate.residual_df

    def degrees_of_freedom(self, rows: Floats) -> Floats:
        """For the prediction at each row of a model matrix; NaN where its variance cannot be estimated."""
        return self.estimate.degrees_of_freedom(self.on_fitted_columns(rows))

    def can_predict(self, rows: Floats) -> Flags:
        """False for rows of a model matrix that need a lost column, such as a level without results."""
        size = np.abs(rows) @ np.abs(self.unknowable)
        return np.asarray((np.abs(rows @ self.unknowable) <= 1e-7 * size + 1e-12).all(axis=1))

    def on_fitted_columns(self, rows: Floats) -> Floats:
        """Rows of a model matrix as combinations of the estimate's coefficients."""
        columns = self.estimate.columns
        own = columns[columns < self.model.parameters]
        return np.hstack([rows[:, own], np.zeros((len(rows), len(columns) - len(own)))])

    def _placed(self, values: Floats) -> Floats:
        is_own = self.estimate.columns < self.model.parameters
        placed = np.zeros((self.model.parameters, *values.shape[1:]))
        placed[self.estimate.columns[is_own]] = values[is_own]
        return placed


def fit_response(study: Study, worksheet: Worksheet, name: str) -> Fit:
    """Raises InputError if there are too few results, or a transform or a term cannot take them."""
    response = study.response(name)
    choice = choose_terms(study, worksheet, response)
    sample = gather_sample(study, worksheet, response, choice.terms)
    is_pls = study.analysis.method == "pls"
    ignored = tuple(projection_notes(sample)) if is_pls else ()
    sample = replace(sample, slopes=()) if is_pls else sample
    model = model_of(study, response, choice.terms, sample.points)
    sample = with_shared_results(study, worksheet, response, model, sample)
    system, columns, aliases = _estimable_part(build_system(model, sample), sample, is_pls)
    projection = None
    if is_pls:
        found, projection = _projected(study, worksheet, response, sample, system, columns)
    else:
        strata = stratify(system, sample.group, shorten=sample.group is not None)
        found = estimate(strata, columns, study.analysis)
    aliases = (*choice.aliases, *aliases)
    notes = (*estimate_notes(study, sample, found, projection), *ignored, *sample.notes)
    return Fit(
        response=response,
        model=system.model,
        sample=sample,
        estimate=found,
        unknowable=_unknowable(system, columns),
        aliases=aliases,
        steps=choice.steps,
        projection=projection,
        notes=(*notes, *alias_notes(aliases), *choice.notes),
    )


def _estimable_part(system: System, sample: Sample, is_pls: bool) -> tuple[System, Ints, tuple[Alias, ...]]:
    """The system without the terms that are wholly lost, its columns to fit, and what was lost."""
    model = system.model
    if is_pls:
        kept = informative_columns(system.x, system.columns({INTERCEPT}.intersection(model.terms)))
    else:
        kept = system.estimable(model.terms, system.x)
    if len(kept) == len(system.labels):
        return system, kept, ()
    lost = np.setdiff1d(np.arange(len(system.labels)), kept)
    aliases = find_aliases(system.x, system.labels, kept, lost)
    terms = [term for term in model.terms if np.isin(system.columns([term]), kept).any()]
    if not terms:
        raise InputError(
            msg("These runs can estimate none of the terms. Change the model."), ("model", "terms")
        )
    remaining = np.concatenate([system.columns(terms), system.nuisance_columns])
    return build_system(model.with_terms(terms), sample), np.flatnonzero(np.isin(remaining, kept)), aliases


def _unknowable(system: System, kept: Ints) -> Floats:
    """A column for each combination of the model's coefficients about which the runs say nothing."""
    lost = np.setdiff1d(np.arange(system.model.parameters), kept)
    combinations = np.zeros((len(system.labels), len(lost)))
    combinations[kept] = -dependencies(system.x, kept, lost)
    combinations[lost, np.arange(len(lost))] = 1
    return combinations[: system.model.parameters]


def _projected(
    study: Study, worksheet: Worksheet, response: Response, sample: Sample, system: System, columns: Ints
) -> tuple[Estimate, Projection]:
    together = dict(_companions(study, worksheet, response, sample))
    names, ys = tuple(together), np.column_stack(list(together.values()))
    own = names.index(response.name)
    found, projection = fit_pls(system.x[:, columns], ys, names, own, study.analysis.components)
    freedom = found.freedom if sample.group is None else Freedom(np.nan)
    return replace(found, columns=columns, freedom=freedom), projection


def _companions(
    study: Study, worksheet: Worksheet, response: Response, sample: Sample
) -> Iterator[tuple[str, Floats]]:
    """The responses that PLS fits together: this one, and those that vary and list the same terms."""
    results = result_values(study, worksheet)
    terms = set(study_terms(study, response, fitted=True).terms)
    for other in study.responses:
        values = transform_of(other).forward(results[other.name][sample.rows])
        known = np.abs(values) < 1e140
        is_alike = set(study_terms(study, other, fitted=True).terms) == terms
        if other is response or (is_alike and known.sum() > 2 and np.ptp(values[known]) > 0):
            yield other.name, np.where(known, values, np.nan)
