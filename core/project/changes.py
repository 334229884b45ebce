"""Edits of a project that reach beyond single cells."""

from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Flags, Ints
from factorwise.core.designs.run_order import random_run_order
from factorwise.core.messages import InputError, msg
from factorwise.core.project.entering import Spelling, entered
from factorwise.core.project.project import Project
from factorwise.core.study.checks import check_study
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import measured_columns
from factorwise.core.worksheet.worksheet import Worksheet


def with_response(project: Project, response: Response, decimal_point: str = ".") -> Project:
    """Add a response, or replace its namesake. An unused imported column of that name gives its results."""
    old, sheet, name = project.study.responses, project.worksheet, response.name
    responses = tuple(response if each.name == name else each for each in old)
    study = replace(project.study, responses=responses if response in responses else (*old, response))
    check_study(study)
    if response.formula is None and name not in sheet.results:
        block = [[text] for text in sheet.extras.get(name, ("",) * len(sheet))]
        sheet = replace(sheet, results={**sheet.results, name: np.full(len(sheet), np.nan)})
        if block:
            sheet = entered(study, sheet, np.arange(len(sheet)), [name], block, Spelling(decimal_point))
        sheet = without_extra(sheet, name)
    elif name in sheet.extras:
        message = msg("The name '{name}' is used twice. Give each factor and response its own.", name=name)
        raise InputError(message)
    return replace(project, study=study, worksheet=sheet)


def without_response(project: Project, name: str) -> Project:
    study, sheet = project.study, project.worksheet
    gone = study.response(name)
    return replace(
        project,
        study=replace(study, responses=tuple(each for each in study.responses if each is not gone)),
        worksheet=replace(
            sheet, results={key: sheet.results[key] for key in sheet.results if key not in gone.columns}
        ),
    )


def without_extra(worksheet: Worksheet, name: str) -> Worksheet:
    return replace(worksheet, extras={key: texts for key, texts in worksheet.extras.items() if key != name})


def extra_as_groups(study: Study, worksheet: Worksheet, name: str, groups: str) -> Worksheet:
    """Make an unused imported column the worksheet's Block or Whole Plot."""
    block = [[text] for text in worksheet.extras[name]]
    return without_extra(
        entered(study, worksheet, np.arange(len(worksheet)), [groups], block, Spelling()), name
    )


def runs_to_do(study: Study, worksheet: Worksheet) -> Flags:
    """The included runs that lack a measured result."""
    return worksheet.included & ~_filled(study, worksheet).all(axis=0)


def _filled(study: Study, worksheet: Worksheet) -> Flags:
    """A row per measured column, or a single empty one if there is none."""
    empty = np.full(len(worksheet), np.nan)
    names = measured_columns(study)
    filled: Flags = ~np.isnan([worksheet.results.get(name, empty) for name in names] or [empty])
    return filled


def with_new_run_order(study: Study, worksheet: Worksheet, rng: np.random.Generator) -> Worksheet:
    """Runs that have a result were made, and stay first. A block or whole plot under way is finished next."""
    is_made = _filled(study, worksheet).any(axis=0)
    made, left = np.flatnonzero(is_made), np.flatnonzero(~is_made)
    if len(left) < 2:
        raise InputError(msg("Only runs without results get a new order, and fewer than two are left."))
    made = made[np.argsort(worksheet.run_order[made], kind="stable")]
    left = left[np.argsort(random_run_order(worksheet.runs(left), rng))]
    runs = worksheet.runs()
    for groups in (runs.whole_plot, runs.block):
        if groups is not None and len(made):
            left = left[np.argsort(groups[left] != groups[made[-1]], kind="stable")]
    order: Ints = np.argsort(np.concatenate([made, left])) + 1
    return replace(worksheet, run_order=order)
