"""The first step: the factors, their constraints and the region that these leave."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QLineEdit

from factorwise.app.language import tr
from factorwise.app.widgets.entry.entries import Entry
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, column, label_for, panel, row
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.wizard.constraints_panel import ConstraintsPanel
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.factor_rows import TYPE_HINTS, FactorRows
from factorwise.app.wizard.name_tracker import NameTracker
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.pruning import fitted_to_factors
from factorwise.app.wizard.region_preview import RegionPreview
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.level_names import renamed_levels, with_levels_renamed
from factorwise.core.study.checks import study_problems
from factorwise.core.study.expressions import quoted_name
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study

_PICTURE_WIDTH = 310


class FactorsPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        study = draft.study
        self.rows = FactorRows(self, study.factors)
        self._names = NameTracker(draft, self.rows.entries)
        self._labels: dict[object, tuple[str, ...]] = {}
        self.title = QLineEdit(study.title, placeholderText=tr("Optional"))
        self.factors = TablePanel(self.rows, tr("Factors"))
        self.factors.table.fit_rows(7, 30)
        self.hint = Label(role="hint")
        self.tolerances = QCheckBox(tr("Tolerances"))
        self.total = NumberEdit(study.mixture_total)
        self._total_row = panel(row(label_for(tr("Mixture total"), self.total), self.total))
        self.unsupported = Notice()
        self.constraints = ConstraintsPanel(draft)
        self.region = RegionPreview()
        self._arrange()
        self._connect()
        self.tolerances.setChecked(any(factor.tolerance is not None for factor in study.factors))
        self._show_tolerances()
        self.first_control = self.factors

    def enter(self) -> None:
        self._store()

    def finish(self) -> None:
        self.draft.edit(fitted_to_factors(self.draft.study)[0])

    @property
    def is_busy(self) -> bool:
        study = self.draft.study
        return self.region.job.is_running and bool(study.constraints or study.mixture_indices)

    def obstacle(self) -> str:
        total = self.total.problem if self.draft.study.mixture_indices else ""
        return self.factors.obstacle() or total or self.constraints.list.obstacle()

    def point_at_obstacle(self) -> None:
        (self.factors if self.factors.problems else self.constraints.list).point_at_problem()

    def _arrange(self) -> None:
        remove = button(tr("Remove"), self.factors.table.remove_rows)
        remove.setAccessibleName(tr("Remove factor"))
        left = column(
            row(label_for(tr("Title"), self.title), (self.title, 1), self._total_row),
            self.factors,
            row((self.hint, 1), self.tolerances, remove),
            self.unsupported,
            self.constraints,
            STRETCH,
        )
        self.region.setFixedWidth(_PICTURE_WIDTH)
        self.setLayout(row((left, 1), self.region, spacing=16))

    def _connect(self) -> None:
        draft, table = self.draft, self.factors.table
        self.title.textEdited.connect(lambda text: draft.edit(replace(draft.study, title=text.strip())))
        self.total.committed.connect(self._store)
        self.tolerances.toggled.connect(self._show_tolerances)
        self.rows.edited.connect(self._store)
        self.constraints.rows.edited.connect(self._judge)
        self.region.judged.connect(self._judge)
        table.typing.connect(self._judge_entries)
        table.selectionModel().currentChanged.connect(self._show_hint)
        self.constraints.list.table.typing.connect(
            lambda typed: self._judge_entries(self.rows.entries, typed)
        )

    def _show_tolerances(self) -> None:
        self.factors.table.setColumnHidden(len(self.rows.columns) - 1, not self.tolerances.isChecked())

    def _show_hint(self) -> None:
        at = self.factors.table.currentIndex().row()
        if 0 <= at < len(self.rows.entries):
            self.hint.setText(tr(TYPE_HINTS[self.rows.type_of(self.rows.entries[at])]))
        else:
            self.hint.setText(tr("Type a row for each factor, or paste rows of name, low, high and unit."))

    def _store(self) -> None:
        factors, _ = self.rows.read(self.rows.entries)
        self._names.store(
            self.rows.entries,
            [factor.name for factor in factors],
            self.draft.study.result_columns,
            lambda study: replace(_with_factors(study, factors), mixture_total=self.total.value()),
        )
        if self.draft.study.factors == factors:
            self._follow_levels()
        self._total_row.setVisible(any(factor.type == "mixture" for factor in factors))
        self._show_hint()
        self._judge()
        dropped = () if self.factors.problems else fitted_to_factors(self.draft.study)[1]
        warning = tr("These terms do not suit the factors and will be removed: {terms}", terms=dropped)
        self.unsupported.say(abridged(warning, 200) if dropped else "", "warning")

    def _follow_levels(self) -> None:
        """A level's new name carries through. A list that is empty or repeats a name is yet to be mended."""
        study = self.draft.study
        for entry, factor in zip(self.rows.entries, study.factors, strict=True):
            if factor.labels and len(set(factor.labels)) == len(factor.labels):
                levels = renamed_levels(self._labels.get(entry.identity, ()), factor.labels)
                study = with_levels_renamed(study, factor.name, levels)
                self._labels[entry.identity] = factor.labels
        self.draft.edit(study)

    def _judge(self) -> None:
        self._judge_entries(self.rows.entries)

    def _judge_entries(self, entries: Sequence[Entry], typed: Sequence[Entry] | None = None) -> None:
        """Show the problems of the entries as they stand, or as they would with the text being typed."""
        constraints = self.constraints.texts(self.constraints.rows.entries if typed is None else typed)
        factors, unread = self.rows.read(entries)
        study = Study(
            factors=factors, constraints=tuple(filter(None, constraints)), mixture_total=self.total.value()
        )
        problems = [*unread, *self._taken_names(factors), *study_problems(study)]
        if entries is self.rows.entries and constraints == self.draft.study.constraints:
            self.region.follow(None if problems else study)
        if not problems and self.region.refusal is not None:
            problems = [self.region.refusal]
        of_constraints = [each for each in problems if each.place[:1] == ("constraints",)]
        of_factors = [_in_table(each) for each in problems if each not in of_constraints]
        self.factors.show_problems(of_factors)
        self.constraints.show_problems(of_constraints, factors_are_sound=not of_factors)
        self.state_changed.emit()

    def _taken_names(self, factors: Sequence[Factor]) -> list[InputError]:
        return [
            InputError(
                msg("A response is called '{name}'. Choose another name.", name=factor.name),
                ("factors", at, "name"),
            )
            for at, factor in enumerate(factors)
            if factor.name in self.draft.study.result_columns
        ]


def _in_table(problem: InputError) -> InputError:
    """A constant's value stands in the column of levels."""
    return problem.at(*problem.place[:-1], "levels") if problem.place[-1:] == ("value",) else problem


def _with_factors(study: Study, factors: tuple[Factor, ...]) -> Study:
    """A new factor joins a model that lists its terms, or the design would ignore it."""
    terms = study.model.terms
    if terms is not None:
        new = (factor for factor in factors if factor.name not in study.factor_names)
        terms += tuple(quoted_name(factor.name) for factor in new if factor.type != "constant")
    return replace(study, factors=factors, model=replace(study.model, terms=terms))
