"""The Model page's side panel: the live count, and the options that go with the terms."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from factorwise.app.language import tr, trn
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, Folding, column, panel, row, scrolling
from factorwise.app.widgets.text import Label, Notice, tooltip
from factorwise.app.wizard.controls import ChoiceControl, NumberControl, TickControl
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.settings_form import Setting, SettingsForm
from factorwise.app.wizard.sizing import Sizing
from factorwise.app.wizard.term_chips import ChipLegend
from factorwise.core.messages import abridged
from factorwise.core.study.terms import Term

_WIDTH = 320


def _settings() -> list[Setting]:
    scalings = [
        ("orthogonal", tr("From -1 to 1 (orthogonal)")),
        ("midrange", tr("Centred (midrange)")),
        ("unit-variance", tr("Unit variance")),
        ("none", tr("Real units")),
    ]
    return [
        Setting(
            "intercept",
            tr("Intercept"),
            TickControl(),
            applies=lambda study: not study.mixture_indices,
            table="model",
        ),
        Setting("scaling", tr("Scaling"), ChoiceControl(lambda study: scalings), table="model"),
        Setting(
            "tau",
            tr("Tau"),
            NumberControl(minimum=0),
            tr("How large the potential terms may be, in units of the noise."),
            table="model",
        ),
    ]


class ModelSide(QWidget):
    wants_mending = Signal()
    wants_automatic = Signal(bool)

    def __init__(self, draft: Draft, verdict: Notice) -> None:
        super().__init__()
        self._draft = draft
        self.count, self.needs = Label(role="title"), Label()
        self.remarks, self.gaps, self.implied = Notice(), Notice(), Notice()
        self.legend = ChipLegend()
        self.mend_button = button(tr("Add the missing terms"), self.wants_mending.emit)
        self.automatic = QCheckBox(tr("Choose potential terms for me"))
        self.closure = QCheckBox(tr("Keep the closure rule"))
        self.closure.setToolTip(
            tooltip(tr("A term brings in those with powers lower by twos: A^2*B needs B."))
        )
        self.form = SettingsForm(draft, _settings(), narrow=True)
        self.advanced = Folding(tr("Advanced"), column(self.form))
        self._mending = panel(column(self.gaps, row(self.mend_button, STRETCH), spacing=4))
        head = column(self.count, self.needs, spacing=0)
        options = (self.implied, self.legend, self.automatic, self.closure, self.advanced)
        body = column(head, verdict, self._mending, self.remarks, *options, STRETCH, spacing=10)
        self.setLayout(column(scrolling(body)))
        self.setFixedWidth(_WIDTH)
        self.automatic.clicked.connect(lambda: self.wants_automatic.emit(self.automatic.isChecked()))

    def follow(self, *, offers_potential: bool, gaps: Sequence[Term], implied: Sequence[Term]) -> None:
        study = self._draft.study
        told = tr(
            "In the model through their products with the components: {terms}.",
            terms=[each.label for each in implied],
        )
        self.implied.say(told if implied else "", "info")
        self.legend.offer_potential(offers_potential)
        self.automatic.setVisible(offers_potential)
        self.automatic.setChecked(study.model.potential == "auto")
        self.closure.setVisible(not study.mixture_indices)
        missing = tr("The closure rule also needs: {terms}", terms=[term.label for term in gaps[:30]])
        self.gaps.say(abridged(missing, 200), "info")
        self._mending.setVisible(bool(gaps))

    def show_sizing(self, sizing: Sizing) -> None:
        study = sizing.study
        count = sizing.parameters
        self.count.setText("" if count is None else trn("{count} parameter", "{count} parameters", count))
        needs = []
        if runs := sizing.least_runs:
            needs += [trn("At least {count} run is needed.", "At least {count} runs are needed.", runs)]
        if plots := sizing.least_whole_plots:
            needs += [
                trn(
                    "At least {count} whole plot is needed.",
                    "At least {count} whole plots are needed.",
                    plots,
                )
            ]
        self.needs.setText("\n".join(needs))
        self.needs.setVisible(bool(needs))
        remarks = [abridged(tr(note), 200) for note in sizing.notes]
        own = [each.name for each in study.responses if each.terms is not None or each.fit_terms is not None]
        if own:
            remarks.append(
                tr("These responses have terms of their own, on the Responses page: {names}.", names=own)
            )
        self.remarks.say("\n".join(remarks), "info")
