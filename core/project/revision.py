"""Changing the study of a project that may already hold results."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.messages import InputError, Message, msg, msgn
from factorwise.core.project.level_names import renamed_levels, with_levels_renamed
from factorwise.core.project.project import Project
from factorwise.core.study.design_settings import Row
from factorwise.core.study.factors import Factor, level_label
from factorwise.core.study.renaming import renamed, renamed_columns
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import rows_with_groups
from factorwise.core.worksheet.worksheet import Worksheet

# The names that a project's factors and responses have in the revised study, by their old names.
Names = Mapping[str, str]


def design_question(study: Study) -> Study:
    """The study without its remarks. Two studies with the same question get the same design."""
    return with_remarks_of(Study(), study)


def with_remarks_of(source: Study, study: Study) -> Study:
    """`study` with what no design depends on taken from `source`: title, units, goals, costs and so on."""
    factors = {factor.name: factor for factor in source.factors}
    responses = {response.name: response for response in source.responses}
    return replace(
        study,
        title=source.title,
        factors=tuple(
            replace(factor, unit=other.unit, tolerance=other.tolerance)
            if (other := factors.get(factor.name))
            else replace(factor, unit="", tolerance=None)
            for factor in study.factors
        ),
        responses=tuple(
            replace(
                responses.get(response.name, Response(name=response.name)),
                sigma=response.sigma,
                derivatives=response.derivatives,
                terms=response.terms,
                intercept=response.intercept,
                formula=response.formula,
            )
            for response in study.responses
        ),
        design=replace(
            study.design,
            effect_size=source.design.effect_size,
            run_cost=source.design.run_cost,
            change_cost=source.design.change_cost,
        ),
        optimization=source.optimization,
    )


def level_changes(before: Study, after: Study, names: Names) -> dict[str, dict[str, str]]:
    """The levels that were renamed, by the new name of their factor."""
    old = _old_names(before, names)
    labels = {factor.name: factor.labels for factor in before.factors}
    return {
        factor.name: renamed_levels(labels.get(old.get(factor.name, ""), ()), factor.labels)
        for factor in after.factors
    }


def in_new_names(before: Study, after: Study, names: Names) -> Study:
    """The earlier study, with its factors and responses and each mention of a level named as in the later."""
    study = renamed(before, names)
    for factor, levels in level_changes(before, after, names).items():
        study = with_levels_renamed(study, factor, levels)
    return study


def kept_project(project: Project, study: Study, names: Names) -> Project:
    """The same runs and results under the revised study. Refused if a run has no setting of some factor."""
    sheet = _moved(project, study, names)
    old = _old_names(project.study, names)
    for column, factor in enumerate(study.factors):
        if factor.type == "uncontrolled":
            continue
        if old.get(factor.name) not in project.study.factor_names:
            if factor.is_designed:
                raise InputError(msg("The present runs have no settings of {name}.", name=factor.name))
            continue
        before = project.worksheet.settings[:, project.study.factor_index(old[factor.name])]
        if (np.isnan(sheet.settings[:, column]) & ~np.isnan(before)).any():
            raise InputError(
                msg("The present runs have settings that {name} no longer has.", name=factor.name)
            )
    return replace(project, study=study, worksheet=sheet)


def made_runs(project: Project, study: Study, names: Names) -> tuple[Row, ...]:
    """The included runs that have a result, in the order they were made, as inclusions."""
    order = project.worksheet.run_order.argsort()
    rows = order[_is_made(project.worksheet)[order]]
    return rows_with_groups(study, _moved(project, study, names), rows)


def carried_over(project: Project, revised: Project, names: Names) -> Project:
    """The revised project with the notes, names and other columns of the runs that it took over."""
    old, new = project.worksheet, revised.worksheet
    sources = {to: row for row, to in _matches(project, revised, names).items()}
    if not sources:
        return revised

    def merged(before: tuple[str, ...], after: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(before[sources[row]] if row in sources else cell for row, cell in enumerate(after))

    sheet = replace(
        new,
        exp_name=tuple(
            name if name != f"N{old.exp_no[sources.get(row, 0)]}" else new.exp_name[row]
            for row, name in enumerate(merged(old.exp_name, new.exp_name))
        ),
        notes=merged(old.notes, new.notes),
        extras={name: merged(cells, ("",) * len(new)) for name, cells in old.extras.items()},
    )
    return replace(revised, worksheet=sheet)


def losses(project: Project, revised: Project, names: Names) -> tuple[Message, ...]:
    """What was entered in the project and is not in the revised one."""
    sheet = project.worksheet
    is_kept = np.zeros(len(sheet), bool)
    matches = _matches(project, revised, names)
    is_kept[list(matches)] = True
    old = _old_names(project.study, names)
    surviving = {old.get(name) for name in (*revised.study.factor_names, *revised.worksheet.results)}
    results = sum(
        int((~np.isnan(values) & ~(is_kept & (column in surviving))).sum())
        for column, values in sheet.results.items()
    )
    lost = [msgn("{count} result", "{count} results", results)] if results else []
    texts = (sheet.notes, *sheet.extras.values())
    if notes := sum(bool(cells[row]) for cells in texts for row in np.flatnonzero(~is_kept)):
        lost.append(msgn("{count} note or other cell", "{count} notes and other cells", notes))
    if is_kept.any():
        gone = (name for name in project.study.factor_names if name not in surviving)
        lost += [msg("the settings of {name}", name=name) for name in gone]
    if _is_regrouped(sheet, revised.worksheet, matches):
        lost.append(msg("the grouping of the kept runs in blocks or whole plots"))
    if sheet.planned is not None and not is_kept.all():
        lost.append(msg("the actual settings of runs that are not kept"))
    return tuple(lost)


def _old_names(study: Study, names: Names) -> dict[str, str]:
    """Old columns by their new names. One that is not in `names` keeps its name, unless another took it."""
    columns = (*study.factor_names, *study.result_columns)
    changed = {old: new for old, new in renamed_columns(study, names).items() if old in columns}
    unchanged = {name: name for name in columns if name not in changed}
    return unchanged | {new: old for old, new in changed.items()}


def _moved(project: Project, study: Study, names: Names) -> Worksheet:
    """The worksheet with the revised study's columns, and NaN where a setting is unknown."""
    sheet, old = project.worksheet, _old_names(project.study, names)
    unknown = np.full(len(sheet), np.nan)

    def moved(points: Points) -> Points:
        columns = []
        for factor in study.factors:
            if old.get(factor.name) in project.study.factor_names:
                at = project.study.factor_index(old[factor.name])
                columns.append(_converted(points[:, at], project.study.factors[at], factor))
            elif factor.type == "constant":
                columns.append(np.full(len(sheet), factor.discrete_settings[0]))
            else:
                columns.append(unknown)
        return np.column_stack(columns)

    computed = {response.name for response in study.responses if response.formula is not None}
    measured = (column for column in study.result_columns if column not in computed)
    return replace(
        sheet,
        settings=moved(sheet.settings),
        planned=None if sheet.planned is None else moved(sheet.planned),
        results={column: sheet.results.get(old.get(column, ""), unknown) for column in measured},
    )


def _converted(settings: Floats, before: Factor, after: Factor) -> Floats:
    """Levels go by name, or by their new name."""
    if before.labels == after.labels:
        return settings
    new_names = renamed_levels(before.labels, after.labels)

    def converted(setting: float) -> float:
        label = before.labels[int(setting)] if before.labels else level_label(setting)
        label = new_names.get(label, label)
        try:
            return after.labels.index(label) if after.labels else float(label)
        except ValueError:
            return math.nan

    return np.array([each if math.isnan(each) else converted(each) for each in settings.tolist()], float)


def _is_made(sheet: Worksheet) -> Flags:
    is_empty = np.isnan([np.full(len(sheet), np.nan), *sheet.results.values()]).all(axis=0)
    return np.asarray(sheet.included & ~is_empty)


def _is_regrouped(old: Worksheet, new: Worksheet, matches: Mapping[int, int]) -> bool:
    """Whether the kept runs had blocks or whole plots, and are now divided otherwise."""
    before, after = old.runs(np.array([*matches], np.intp)), new.runs(np.array([*matches.values()], np.intp))
    pairs = ((before.block, after.block), (before.whole_plot, after.whole_plot))
    return any(was is not None and was.any() and (now is None or (was != now).any()) for was, now in pairs)


def _matches(project: Project, revised: Project, names: Names) -> dict[int, int]:
    """For each old row, a row of the revised project with the same known settings and the same results."""
    old, new = _moved(project, revised.study, names), revised.worksheet
    known = ~np.isnan(old.settings).any(axis=0)

    def keys(sheet: Worksheet) -> list[tuple[str, ...]]:
        table = np.column_stack(
            [sheet.settings[:, known], *(sheet.results[column] for column in old.results)]
        )
        return [tuple(f"{value + 0.0:.12g}" for value in row) for row in table.tolist()]

    if new.exp_no is project.worksheet.exp_no:
        return {row: row for row in range(len(old))}
    free = defaultdict(list)
    for row, key in reversed(list(enumerate(keys(new)))):
        free[key].append(row)
    is_made, own = _is_made(old), keys(old)
    in_order = old.run_order.argsort().tolist()
    return {row: free[own[row]].pop() for row in in_order if is_made[row] and free[own[row]]}
