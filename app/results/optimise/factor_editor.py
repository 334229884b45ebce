"""The fields that lock a factor and state its tolerance."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import clear_layout
from factorwise.app.widgets.spelling import spell_value
from factorwise.app.widgets.text import Label, tooltip
from factorwise.core.prediction.settings import known_settings
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study

_FIELD_WIDTH = 76
_LARGEST = 1e100


class FactorEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.locks: dict[str, NumberEdit | Choice] = {}
        self.tolerances: dict[str, NumberEdit] = {}
        self._built_for: object = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        self._grid.setColumnStretch(0, 1)

    def follow(self, study: Study) -> None:
        wanted = (study.mixture_total, [replace(factor, tolerance=None) for factor in study.factors])
        if wanted != self._built_for:
            self._built_for = wanted
            self._build(study)
        locks = known_settings(study, study.optimization.locked)
        for index, factor in enumerate(study.factors):
            lock = factor.shown(locks[index]) if index in locks else None
            for field, value in (
                (self.locks.get(factor.name), lock),
                (self.tolerances.get(factor.name), factor.tolerance),
            ):
                if field is not None and field.value() != value:
                    field.set_value(value)  # type: ignore[arg-type]

    def _build(self, study: Study) -> None:
        clear_layout(self._grid)
        self.locks, self.tolerances = {}, {}
        self._grid.addWidget(Label(tr("Factors"), "heading"), 0, 0)
        self._grid.addWidget(Label(tr("Lock at"), "hint"), 0, 1)
        self._grid.addWidget(Label(tr("Tolerance"), "hint"), 0, 2)
        for line, factor in enumerate((each for each in study.factors if each.type != "constant"), 1):
            label = Label(factor.title)
            label.setMinimumWidth(40)
            self._grid.addWidget(label, line, 0)
            self._grid.addWidget(self._lock_field(study, factor), line, 1, 1, 1 + bool(factor.labels))
            if not factor.labels:
                self._grid.addWidget(self._tolerance_field(factor), line, 2)

    def _lock_field(self, study: Study, factor: Factor) -> QWidget:
        name, store = tr("Lock {name} at", name=factor.name), partial(self._lock, factor.name)
        field: NumberEdit | Choice
        if factor.discrete_settings:
            levels = [(level, spell_value(level)) for level in map(factor.shown, factor.discrete_settings)]
            field = Choice([(None, tr("free")), *levels], name)
            field.chosen.connect(store)
        else:
            low, high = study.range_of(factor) if factor.is_designed else (-_LARGEST, _LARGEST)
            field = NumberEdit(
                name=name,
                minimum=low,
                maximum=high,
                placeholder=tr("free") if factor.is_designed else tr("mean"),
            )
            field.committed.connect(store)
        field.setFixedWidth(_FIELD_WIDTH * 2 + 3 if factor.labels else _FIELD_WIDTH)
        self.locks[factor.name] = field
        return field

    def _tolerance_field(self, factor: Factor) -> QWidget:
        name = tr("Tolerance of {name}", name=factor.name)
        field = self.tolerances[factor.name] = NumberEdit(
            name=name, minimum=0, maximum=_LARGEST, placeholder="–"
        )
        field.setFixedWidth(_FIELD_WIDTH)
        field.setToolTip(tooltip(tr("How far the setting strays in use, as a standard deviation.")))
        field.committed.connect(partial(self._tolerate, factor.name))
        return field

    def _lock(self, name: str, setting: float | str | None) -> None:
        study = self._document.project.study
        usable = {study.factor_names[at] for at in known_settings(study, study.optimization.locked)} - {name}
        kept = {key: value for key, value in study.optimization.locked.items() if key in usable}
        kept |= {} if setting is None else {name: setting}
        edit_keys(self._document, tr("Lock or release {name}", name=name), "optimization", locked=kept)

    def _tolerate(self, name: str, tolerance: float | None) -> None:
        study = self._document.project.study
        factors = tuple(
            replace(each, tolerance=tolerance) if each.name == name else each for each in study.factors
        )
        self._document.edit_study(
            tr("Change the tolerance of {name}", name=name), replace(study, factors=factors)
        )
