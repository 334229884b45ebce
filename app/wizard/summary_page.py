"""The last step: the plan in a few lines, and the runs as they are to be made."""

from collections.abc import Iterator
from functools import partial

from factorwise.app.findings import Cell, Column, Table
from factorwise.app.jobs import Job
from factorwise.app.language import format_number, tr, trn
from factorwise.app.results.design.summary import verdict, warnings
from factorwise.app.titles import OBJECTIVES, model_title
from factorwise.app.widgets.layouts import STRETCH, clear_layout, column, row, scrolling
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.outcome import finished_project, losses_of
from factorwise.app.wizard.page import Page
from factorwise.core.designs.families import FAMILIES
from factorwise.core.evaluation.properties import Properties, evaluate_design
from factorwise.core.messages import InputError, abridged
from factorwise.core.project.project import Project
from factorwise.core.search.criteria import CRITERIA

_FACTS_WIDTH = 330
_MOST_RUNS_SHOWN = 1_000


class SummaryPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.sentence = Label(role="finding")
        self.warning, self.losses = Notice(), Notice()
        self.table = ResultTable()
        self._facts = column(spacing=2)
        facts = scrolling(column(self._facts, STRETCH))
        facts.setFixedWidth(_FACTS_WIDTH)
        body = row(facts, (self.table, 1), spacing=16)
        self.setLayout(column(self.sentence, self.losses, self.warning, (body, 1)))
        self.job = Job(self)
        self.job.finished.connect(self._show_verdict)
        self.job.refused.connect(lambda error: self.warning.say(tr(error.message), "warning"))

    def enter(self) -> None:
        try:
            project = finished_project(self.draft)
        except InputError as error:
            self.refused.emit(error)
            return
        sheet, lost = project.worksheet, losses_of(self.draft, project)
        self.sentence.setText(trn("{count} run", "{count} runs", len(sheet)))
        self.losses.say(tr("Finish drops from the worksheet: {lost}.", lost=lost) if lost else "", "warning")
        self.warning.say("")
        self.table.show_table(_runs_table(project))
        clear_layout(self._facts)
        for title, text in _facts(project, is_new=self.draft.present_runs != "keep"):
            value = Label(abridged(text, 400))
            value.setContentsMargins(0, 0, 0, 8)
            self._facts.addWidget(Label(title, "hint"))
            self._facts.addWidget(value)
        self.job.start(partial(evaluate_design, project.study, sheet.runs(sheet.included)))

    def leave(self) -> None:
        self.job.cancel()

    def _show_verdict(self, properties: Properties) -> None:
        design = None if self.draft.present_runs == "keep" else self.draft.design
        self.sentence.setText(verdict(properties, design))
        self.warning.say("\n".join(dict.fromkeys(warnings(properties))), "warning")


def _facts(project: Project, *, is_new: bool) -> Iterator[tuple[str, str]]:
    study, sheet = project.study, project.worksheet
    design = study.design
    if study.title:
        yield tr("Title"), study.title
    yield tr("Factors"), ", ".join(study.factor_names)
    if study.constraints:
        yield tr("Constraints"), "\n".join(study.constraints)
    if study.responses:
        yield tr("Responses"), ", ".join(response.name for response in study.responses)
    yield tr("Model"), model_title(study.model)
    if not is_new:
        return
    yield tr("Objective"), tr(OBJECTIVES[study.objective][0])
    criterion = [tr(CRITERIA[design.criterion].title)] if design.type == "optimal" else []
    yield tr("Design"), "\n".join([tr(FAMILIES[design.type].title), *criterion])
    counts = {
        tr("Runs already made"): len(design.inclusions),
        tr("Centre points"): design.center_points,
        tr("Copies (replicates)"): design.replicates if design.replicates > 1 else 0,
        tr("Blocks"): len(set(sheet.block or ())),
        tr("Whole plots"): len(set(sheet.whole_plot or ())),
    }
    yield from ((title, str(count)) for title, count in counts.items() if count)


def _runs_table(project: Project) -> Table:
    sheet, factors = project.worksheet, project.study.factors
    groups = {tr("Block"): sheet.block, tr("Whole plot"): sheet.whole_plot}
    columns = [
        Column(tr("Run Order")),
        *(Column(title) for title, labels in groups.items() if labels),
        *(Column(factor.title, partial(format_number, digits=6)) for factor in factors),
    ]
    rows: list[list[Cell]] = [
        [
            int(sheet.run_order[run]),
            *(labels[run] for labels in groups.values() if labels),
            *(factor.shown(setting) for factor, setting in zip(factors, sheet.settings[run], strict=True)),
        ]
        for run in sheet.run_order.argsort()[:_MOST_RUNS_SHOWN]
    ]
    return Table(tr("Runs"), columns, rows)
