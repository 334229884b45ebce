"""Which effects on one response are active."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from factorwise.core.analysis.effects.contrasts import estimate_contrasts
from factorwise.core.analysis.effects.curvature import Curvature, curvature_test
from factorwise.core.analysis.effects.layout import LEAST_COVERAGE, Kind, Layout, choose_layout
from factorwise.core.analysis.effects.method import Level
from factorwise.core.analysis.effects.notes import judgement_notes, layout_notes, run_notes
from factorwise.core.analysis.effects.regression import Regression, regress
from factorwise.core.analysis.effects.verdicts import Judgement, judge_contrasts
from factorwise.core.analysis.estimate import FTest
from factorwise.core.analysis.model_choice import choose_terms, model_of
from factorwise.core.analysis.sample import gather_sample
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.study.study import Study
from factorwise.core.study.terms import Term, monomial
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True)
class TermTest:
    """The F test of a term that has several effects, as a qualitative factor with three levels has."""

    term: Term
    test: FTest
    is_active: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class EffectsAnalysis:
    """`judgements` has one entry, or one each for whole-plot and sub-plot effects.

    `scale` names the response as it was analysed, such as log10(Yield).
    """

    response: str
    scale: str
    kind: Kind
    runs: int
    level: Level
    judgements: tuple[Judgement, ...]
    term_tests: tuple[TermTest, ...]
    curvature: Curvature | None
    notes: tuple[Message, ...]

    @property
    def active_terms(self) -> list[Term]:
        effects = (each for found in self.judgements for each in compress(found.effects, found.active))
        as_a_whole = [each.term for each in self.term_tests if each.is_active]
        return [effect.term for effect in effects if effect.term is not None] + as_a_whole


def level_of(study: Study) -> Level:
    return Level(study.analysis.alpha, study.analysis.error_rate, study.analysis.seed)


def without_fit_choices(study: Study) -> Study:
    """The study as far as the effects depend on it. Choosing terms for the fit never changes them."""
    return replace(
        study,
        model=replace(study.model, scaling="orthogonal"),
        responses=tuple(replace(response, fit_terms=None) for response in study.responses),
        analysis=replace(study.analysis, selection="none", blocks="fixed"),
    )


def analyse_effects(study: Study, worksheet: Worksheet, name: str) -> EffectsAnalysis:
    """Raises InputError if the response has too few results, or its transform cannot take them."""
    study = without_fit_choices(study)
    response, level = study.response(name), level_of(study)
    settable = [monomial([factor.name]) for factor in study.factors if factor.is_designed]
    usable = gather_sample(study, worksheet, response, settable)
    choice = choose_terms(study, worksheet, response)
    planned = model_of(study, response, choice.terms, usable.points)
    layout = choose_layout(study, worksheet, planned, usable.rows)
    regression = regress(study, worksheet, response, layout)
    _check_enough(name, layout, regression, len(worksheet))
    judgements = tuple(
        judge_contrasts(contrasts, level, is_exact=regression.estimate.is_exact)
        for contrasts in estimate_contrasts(study, layout, regression)
    )
    if not judgements:
        raise InputError(msg("These runs can estimate no effect. Add runs in which the factors vary."))
    notes = [*run_notes(worksheet, usable.rows), *regression.sample.notes]
    notes += [*(choice.notes if layout.kind == "model" else ()), *layout_notes(study, layout, regression)]
    notes += [note for judgement in judgements for note in judgement_notes(layout, judgement)]
    curvature = None
    if centre_points := len(layout.centre_rows):
        with_centre = regress(study, worksheet, response, layout, corners=regression)
        curvature = curvature_test(with_centre, centre_points, judgements[0])
        if curvature is None or np.isnan(curvature.p):
            notes.append(msg("The centre points are left out, and are too few to test the curvature."))
    return EffectsAnalysis(
        response=name,
        scale=usable.transform.spell(name),
        kind=layout.kind,
        runs=len(regression.sample),
        level=level,
        judgements=judgements,
        term_tests=tuple(_term_tests(layout, regression, level)),
        curvature=curvature,
        notes=tuple(dict.fromkeys(notes)),
    )


def _check_enough(name: str, layout: Layout, regression: Regression, rows: int) -> None:
    """While most results are still to come, the few that are in would only mislead."""
    used, needed = len(regression.sample), layout.model.parameters
    is_early = used + len(layout.centre_rows) < LEAST_COVERAGE * rows
    if is_early and (used < 4 or (layout.kind == "model" and used < needed)):
        message = msg(
            "{name} has a result for only {used} of {rows} runs. Enter more in the worksheet.",
            name=name,
            used=used + len(layout.centre_rows),
            rows=rows,
        )
        raise InputError(message)


def _term_tests(layout: Layout, regression: Regression, level: Level) -> Iterator[TermTest]:
    found, model = regression.estimate, layout.model
    each = level.alpha_of_each(max(len(model.terms) - model.has_intercept, 1))
    for term in model.terms:
        columns = regression.system.columns([term])
        if len(columns) > 1 and found.variance > 0 and (test := found.test_columns(columns)).df:
            yield TermTest(term, test, test.p < each)
