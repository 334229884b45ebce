"""What the next runs would gain, worked out before they are added."""

from dataclasses import dataclass, replace

from factorwise.app.findings import Cell, Column, Figure, Table
from factorwise.app.language import format_number, tr, trn
from factorwise.app.results.design.measures import MEASURES
from factorwise.app.results.design.points import points_table
from factorwise.app.results.design.summary import warnings
from factorwise.app.results.design.variance import fraction_figure
from factorwise.core.designs.augment_kinds import Augmented, augment
from factorwise.core.designs.augment_request import NextRuns
from factorwise.core.evaluation.assessment import Assessment, assess
from factorwise.core.evaluation.scope import Scope
from factorwise.core.progress import SILENT, Monitor
from factorwise.core.project.project import Project

_GAINS = ("runs", "residual_df", "power", "prediction", "g_efficiency", "d_efficiency")


@dataclass(frozen=True, eq=False)
class Preview:
    """Both assessments are for the model that the new runs are made for."""

    augmented: Augmented
    before: Assessment
    after: Assessment


def preview_of(project: Project, request: NextRuns, monitor: Monitor = SILENT) -> Preview:
    augmented = augment(project.study, project.worksheet, request, monitor=monitor)
    scope = Scope(augmented.study)
    before, after = (
        assess(scope, sheet.runs(sheet.included)) for sheet in (project.worksheet, augmented.worksheet)
    )
    return Preview(augmented, before, after)


def gain_sentence(preview: Preview) -> str:
    before, after = preview.before.properties, preview.after.properties
    count = after.runs - before.runs
    if after.is_singular:
        return tr("Even with these runs the model cannot be estimated.")
    if before.is_singular:
        return trn(
            "With {count} more run, every term of the model can be estimated.",
            "With {count} more runs, every term of the model can be estimated.",
            count,
        )
    share = MEASURES["prediction"].of(after) / MEASURES["prediction"].of(before)
    if share > 0.995:
        return tr("These runs do not make the model's predictions more precise.")
    return trn(
        "With {count} more run, the variance of predictions falls by {percent:.0f}%.",
        "With {count} more runs, the variance of predictions falls by {percent:.0f}%.",
        count,
        percent=100 * (1 - share),
    )


def preview_notes(preview: Preview) -> list[str]:
    return [*map(tr, preview.augmented.notes), *warnings(preview.after.properties)]


def gain_table(preview: Preview) -> Table:
    pair = preview.before.properties, preview.after.properties
    keys = _GAINS + (("hard_changes", "cost") if pair[1].hard_changes else ())
    rows: list[list[Cell]] = [
        [tr(MEASURES[key].title), *(MEASURES[key].text(each) for each in pair)] for key in keys
    ]
    if pair[1].alias is not None and pair[1].alias.columns:
        rows.append([tr("Largest alias"), *(format_number(each.largest_alias, 2) for each in pair)])
    return Table(tr("Gain"), [Column(tr("Measure")), Column(tr("Now")), Column(tr("After"))], rows)


def gain_figure(preview: Preview) -> Figure | None:
    before, after = preview.before.space_variances, preview.after.space_variances
    if after is None:
        return None
    return fraction_figure((tr("With the new runs"), after), [] if before is None else [(tr("Now"), before)])


def new_runs_table(preview: Preview) -> Table:
    sheet, old = preview.augmented.worksheet, preview.augmented.first_new
    table = points_table(tr("New runs"), preview.augmented.study, sheet.settings[old:], {})
    groups = ((tr("Block"), sheet.block), (tr("Whole plot"), sheet.whole_plot))
    named = {title: labels[old:] for title, labels in groups if labels is not None}
    return replace(
        table,
        columns=[Column(tr("Run")), *table.columns, *map(Column, named)],
        rows=[
            (name, *cells, *labels)
            for name, cells, *labels in zip(sheet.exp_name[old:], table.rows, *named.values(), strict=True)
        ],
    )
