"""What few responses need: a known sigma, measured slopes, a model of their own, a formula."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from factorwise.app.language import tr
from factorwise.app.widgets.entry.entries import Entry, EntryColumn, NumberColumn, TickColumn, read_entry
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, column, form, row
from factorwise.app.widgets.spelling import read_formulas, with_quoted_names
from factorwise.app.widgets.text import Notice, set_role
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.pruning import SLOPED_TYPES
from factorwise.core.messages import InputError


class _SlopeRows(EntryModel):
    can_grow = False

    def written(self, entry: Entry, column: EntryColumn, text: str) -> Entry:
        if column.key == "sigma" and text.strip():
            entry = entry.with_text(self.column("measured"), tr("yes"))
        return entry if column.key == "factor" else entry.with_text(column, text)


class ResponseDetails(QWidget):
    """Text goes to the draft as it is typed, sound or not, so choosing another response loses nothing."""

    edited = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._problems: Sequence[InputError] = ()
        self.response = Choice()
        self.sigma = NumberEdit(placeholder=tr("unknown"))
        self.intercept = Choice([(None, tr("As on the Model page")), (True, tr("Yes")), (False, tr("No"))])
        self.texts = {
            "terms": QLineEdit(placeholderText=tr("As on the Model page, or terms such as A, B, A*B")),
            "fit_terms": QLineEdit(placeholderText=tr("As designed for, unless chosen in the Fit view")),
            "formula": QLineEdit(placeholderText=tr("Only if it is computed, such as Mass/Volume")),
        }
        columns = [
            EntryColumn("factor", tr("Slope along"), 0),
            TickColumn("measured", tr("Measured")),
            NumberColumn("sigma", tr("Known noise (sigma)")),
        ]
        self.slope_rows = _SlopeRows(self, columns)
        self.slopes = TablePanel(self.slope_rows, tr("Measured slopes"))
        self.notice = Notice()
        self._arrange()
        self.response.chosen.connect(self.show_response)
        self.sigma.committed.connect(lambda sigma: self._edit(sigma=sigma))
        self.intercept.chosen.connect(lambda choice: self._edit(intercept=choice))
        self.slope_rows.edited.connect(self._store_slopes)
        for key, field in self.texts.items():
            field.textEdited.connect(lambda text, key=key: self._store_text(key, text))

    def show_response(self, at: int) -> None:
        study = self._draft.study
        self.response.set_options(enumerate(response.name for response in study.responses))
        self.response.set_value(at)
        self.setEnabled(bool(study.responses))
        if not study.responses:
            self.slope_rows.start_over(())
            self.slopes.show_problems(())
            return
        response = study.responses[self.response.value()]
        self.sigma.set_value(response.sigma)
        self.intercept.set_value(response.intercept)
        for key, field in self.texts.items():
            value = getattr(response, key) or ""
            field.setText(value if isinstance(value, str) else ", ".join(value))
        slopes = response.derivatives
        self.slope_rows.start_over(
            Entry(
                {"factor": factor.name, "measured": factor.name in slopes, "sigma": slopes.get(factor.name)}
            )
            for factor in study.factors
            if factor.type in SLOPED_TYPES
        )
        self.slopes.show_problems(())
        self.show_problems(self._problems)

    def show_problems(self, problems: Sequence[InputError]) -> None:
        self._problems = problems
        places = [problem.place[1:] for problem in problems]
        for key, field in self.texts.items():
            set_role(field, "invalid" if (self.response.value(), key) in places else "")
        self.notice.say(tr(problems[0].message) if problems else "")

    def obstacle(self) -> str:
        return self.notice.text() or self.sigma.problem or self.slopes.obstacle()

    def point_at_problem(self) -> None:
        if self._problems:
            _, at, key = self._problems[0].place
            self.show_response(int(at))
            self.texts.get(str(key), self.sigma).setFocus()

    def _arrange(self) -> None:
        fields = form(
            (tr("Response"), row(self.response, STRETCH)),
            (tr("Known noise (sigma)"), self.sigma),
            (tr("Own model"), self.texts["terms"]),
            (tr("Intercept"), row(self.intercept, STRETCH)),
            (tr("Terms to fit"), self.texts["fit_terms"]),
            (tr("Formula"), self.texts["formula"]),
        )
        self.response.setAccessibleName(tr("Response"))
        self.intercept.setAccessibleName(tr("Intercept"))
        self.slopes.setFixedWidth(420)
        self.slopes.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.setLayout(column(row((column(fields, STRETCH), 1), self.slopes, spacing=16), self.notice))

    def _store_text(self, key: str, text: str) -> None:
        names = (*self._draft.study.factor_names, *self._draft.study.result_columns)
        value = with_quoted_names(text.strip(), names) if key == "formula" else read_formulas(text, names)
        self._edit(**{key: value or None})

    def _store_slopes(self) -> None:
        slopes, problems = {}, []
        for at, entry in enumerate(self.slope_rows.entries):
            values, unread = read_entry(entry, self.slope_rows.columns, at)
            problems += unread
            if values["measured"]:
                slopes[values["factor"]] = values["sigma"]
        self.slopes.show_problems(problems)
        self._edit(derivatives=slopes)

    def _edit(self, **keys: Any) -> None:
        study = self._draft.study
        responses = list(study.responses)
        responses[self.response.value()] = replace(responses[self.response.value()], **keys)
        self._draft.edit(replace(study, responses=tuple(responses)))
        self.edited.emit()
