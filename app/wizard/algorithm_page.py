"""The step for optimal designs: the run count, the criterion and how the search is made."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt

from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, Folding, column, scrolling
from factorwise.app.wizard.algorithm_settings import advanced_settings, main_settings
from factorwise.app.wizard.controls import ButtonsControl
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.runs_dialog import RunsDialog
from factorwise.app.wizard.settings_form import Setting, SettingsForm
from factorwise.app.wizard.sized_page import SizedPage
from factorwise.app.wizard.sizing import Sizing, listed_candidates
from factorwise.core.messages import Message
from factorwise.core.study.design_settings import Row
from factorwise.core.study.study import Study


class AlgorithmPage(SizedPage):
    step_name = "algorithm"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.inclusions_button = button(tr("Enter or import…"), self._edit_inclusions)
        self.candidates_button = button(tr("View or edit…"), self._list_candidates)
        self.default_button = button(tr("Use the default"), self._drop_candidates)
        self._listing = Job(self)
        self._listing.finished.connect(lambda listed: self._edit_candidates(*listed))
        self._listing.refused.connect(lambda error: dialogs.show_error(self, error))
        self._listing.running_changed.connect(self.candidates_button.setDisabled)
        inclusions = Setting(
            "inclusions", tr("Runs already made"), ButtonsControl(self.inclusions_button), _of_inclusions
        )
        candidates = Setting(
            "candidates",
            tr("Candidates"),
            ButtonsControl(self.candidates_button, self.default_button),
            _of_candidates,
        )
        main = self.add_form(SettingsForm(draft, [*main_settings(), inclusions]))
        more = self.add_form(SettingsForm(draft, [candidates, *advanced_settings()]))
        for form in self.forms:
            form.follow()
        main.align_with(more)
        self.advanced = Folding(tr("Advanced"), column(more))
        body = column(main, self.advanced, STRETCH, spacing=12)
        body.setContentsMargins(0, 6, 6, 0)
        self.setLayout(column((scrolling(body), 1), self.verdict))
        self.first_control = main.settings["runs"].control

    def leave(self) -> None:
        super().leave()
        self._listing.cancel()

    def show_draft(self) -> None:
        self.default_button.setVisible(self.draft.study.design.candidates is not None)

    def show_sizing(self, sizing: Sizing) -> Mapping[str, str]:
        if sizing.least_runs is None:
            return {}
        advice = tr(
            "The model needs at least {least}; we suggest {suggested}. "
            "Runs already made count, centre points do not.",
            least=sizing.least_runs,
            suggested=sizing.suggested_runs,
        )
        return {"runs": advice}

    def _edit_inclusions(self) -> None:
        study = self.draft.study
        lead = tr("These runs stay in the design, and the search adds to them. Their results are optional.")
        self._open("inclusions", study.design.inclusions, tr("Runs already made"), lead)

    def _list_candidates(self) -> None:
        study = self.draft.study
        if study.design.candidates is None:
            self._listing.start(partial(listed_candidates, study))
        else:
            self._edit_candidates(study.design.candidates, None)

    def _edit_candidates(self, rows: tuple[Row, ...], description: Message | None) -> None:
        lead = tr("The runs are chosen from these points. If you change the list, it is used as it is.")
        lead += "" if description is None else "\n" + tr(description)
        self._open("candidates", rows, tr("Candidates"), lead)

    def _open(self, key: str, rows: tuple[Row, ...], title: str, lead: str) -> None:
        dialog = RunsDialog(self, self.draft.study, rows, title, lead, has_results=key == "inclusions")

        def store() -> None:
            if dialog.is_changed:
                self.draft.edit_design(**{key: dialog.runs or (None if key == "candidates" else ())})

        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(store)
        dialog.open()

    def _drop_candidates(self) -> None:
        if dialogs.may_discard(self, tr("Discard your own list of candidates?")):
            self.draft.edit_design(candidates=None)


def _of_inclusions(study: Study) -> str:
    if count := len(study.design.inclusions):
        return trn("{count} run stays in the design.", "{count} runs stay in the design.", count)
    return tr("Optional: earlier runs that the design is to build on (inclusions).")


def _of_candidates(study: Study) -> str:
    if study.design.candidates is None:
        return tr("The points that the runs are chosen from. By default they cover the region.")
    return trn(
        "Your own list of {count} point.", "Your own list of {count} points.", len(study.design.candidates)
    )
