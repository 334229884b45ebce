"""The choices for the next runs. Only those that the chosen kind heeds are shown."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from factorwise.app.language import tr
from factorwise.app.titles import MODEL_TYPES
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, column, form
from factorwise.app.widgets.spelling import read_formulas
from factorwise.app.widgets.text import Label, tooltip
from factorwise.core.designs.augment_classical import foldable
from factorwise.core.designs.augment_kinds import KINDS
from factorwise.core.designs.augment_request import NextRuns
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, msg
from factorwise.core.project.project import Project
from factorwise.core.search.criteria import CRITERIA
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study


class NextRunsForm(QWidget):
    changed = Signal()

    def __init__(self, project: Project) -> None:
        super().__init__()
        study, sheet = project.study, project.worksheet
        self._study, self._has_plots = study, sheet.whole_plot is not None
        self.kind = Choice([(key, tr(kind.title)) for key, kind in KINDS.items()])
        self.advice = Label(role="hint")
        self.count = NumberEdit(whole=True, minimum=0, maximum=MAX_DESIGNED_RUNS, placeholder=tr("suggested"))
        self.model = Choice(_models(study))
        self.terms = QLineEdit(placeholderText="A*B, A^2")
        self.criterion = Choice((key, tr(each.title)) for key, each in CRITERIA.items())
        self.criterion.set_value(study.design.criterion)
        self.whole_plots = NumberEdit(
            whole=True, minimum=1, maximum=MAX_DESIGNED_RUNS, placeholder=tr("suggested")
        )
        self.fold = Choice([(None, tr("All factors")), *((name, name) for name in foldable(study))])
        self.alpha = Choice([("face", tr("At low and high")), ("rotatable", tr("Beyond them (rotatable)"))])
        self.new_block = QCheckBox(tr("As a new block"))
        self.new_block.setToolTip(
            tooltip(tr("Tick this if conditions may have changed since the earlier runs."))
        )
        self.new_block.setChecked(sheet.block is not None)
        self.settings = {
            factor.name: _setting_field(factor) for factor in study.factors if factor.is_designed
        }
        self._arrange()
        self._connect()
        self._follow_kind()

    def request(self) -> NextRuns:
        """Raises InputError while a field that is shown holds bad text."""
        for field in self.findChildren(NumberEdit):
            if field.problem and not field.isHidden():
                raise InputError(msg("{name}: {problem}", name=field.accessibleName(), problem=field.problem))
        takes_model = "model" in KINDS[self.kind.value()].keys
        return NextRuns(
            kind=self.kind.value(),
            count=self.count.value(),
            model=self.model.value() if takes_model else "same",
            terms=read_formulas(self.terms.text(), self._study.factor_names) if takes_model else (),
            new_block=self.new_block.isChecked(),
            criterion=self.criterion.value(),
            whole_plots=self.whole_plots.value(),
            fold=self.fold.value(),
            alpha=self.alpha.value(),
            point={name: field.value() for name, field in self.settings.items()},
        )

    def _arrange(self) -> None:
        titles = {factor.name: factor.title for factor in self._study.factors}
        self._rows: list[tuple[str, str, QWidget]] = [
            ("count", tr("Runs"), self.count),
            ("whole_plots", tr("New whole plots"), self.whole_plots),
            ("fold", tr("Factor to mirror"), self.fold),
            ("alpha", tr("Distance"), self.alpha),
            ("model", tr("Model"), self.model),
            ("model", tr("Further terms"), self.terms),
            ("criterion", tr("Criterion"), self.criterion),
            *(("point", titles[name], field) for name, field in self.settings.items()),
            ("new_block", "", self.new_block),
        ]
        self._form = form((tr("Add"), self.kind), *((title, field) for _, title, field in self._rows))
        self._form.insertRow(1, self.advice)
        self.setLayout(column(self._form, STRETCH))

    def _connect(self) -> None:
        self.kind.chosen.connect(self._follow_kind)
        for choice in self.findChildren(Choice):
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.chosen.connect(self.changed)
        for field in self.findChildren(NumberEdit):
            field.textEdited.connect(partial(self._take_typed, field))
        self.terms.textEdited.connect(self.changed)
        self.new_block.toggled.connect(self.changed)

    def _take_typed(self, field: NumberEdit, text: str) -> None:
        """The preview follows each key, so that Add never acts on a number other than the one shown."""
        if not field.problem:
            field.commit()
        self.changed.emit()

    def _follow_kind(self) -> None:
        kind = KINDS[self.kind.value()]
        self.advice.setText(tr(kind.advice))
        self.count.set_value(None)
        label = self._form.labelForField(self.count)
        if isinstance(label, Label):
            label.setText(tr(kind.count_title))
        self.count.setAccessibleName(tr(kind.count_title))
        if self.kind.value() == "star":
            self.model.set_value("quadratic")
        for key, _, field in self._rows:
            self._form.setRowVisible(field, key in kind.keys and (key != "whole_plots" or self._has_plots))


def _models(study: Study) -> list[tuple[str, str]]:
    has_fits = any(response.fit_terms is not None for response in study.responses)
    larger = [
        kind
        for kind in MODEL_TYPES
        if kind != "linear" and (kind != "special-cubic" or study.mixture_indices)
    ]
    return [
        ("same", tr("As it is")),
        *([("fitted", tr("Only the fitted terms"))] if has_fits else []),
        *((kind, tr(MODEL_TYPES[kind])) for kind in larger),
    ]


def _setting_field(factor: Factor) -> Choice | NumberEdit:
    if factor.labels:
        return Choice((label, label) for label in factor.labels)
    return NumberEdit(placeholder=tr("centre"))
