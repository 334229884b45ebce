"""What the Objective, Model and Algorithm pages share: every edit is tried out in a worker."""

from collections.abc import Mapping
from functools import partial

from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.widgets.text import Notice
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.settings_form import SettingsForm
from factorwise.app.wizard.sizing import Sizing, size_kept, size_up
from factorwise.app.wizard.steps import STEPS, step_for
from factorwise.core.evaluation.properties import FEW_RESIDUAL_DF
from factorwise.core.messages import InputError


class SizedPage(Page):
    """A refusal shows beside its field if one of `forms` has it, and else in `verdict`.

    One that a later step can mend is only a warning here, or the user could never get there.
    """

    step_name = ""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.forms: list[SettingsForm] = []
        self.verdict = Notice()
        self.sizing: Sizing | None = None
        self._blocking: InputError | None = None
        self._is_entered = False
        self._job = Job(self)
        self._job.finished.connect(self._take)
        self._job.refused.connect(lambda error: self._take(Sizing(draft.study, refusal=error)))
        draft.changed.connect(self._follow_draft)

    def add_form(self, form: SettingsForm) -> SettingsForm:
        self.forms.append(form)
        form.typed.connect(self.state_changed)
        return form

    def show_draft(self) -> None:
        """Bring the page's own controls in line with the draft."""

    def show_sizing(self, sizing: Sizing) -> Mapping[str, str]:
        """Show the trial's figures, and return advice by key for the forms."""
        return {}

    def enter(self) -> None:
        self._is_entered, self.sizing = True, None
        self._follow_draft()

    def leave(self) -> None:
        self._is_entered = False
        self._job.cancel()

    @property
    def is_busy(self) -> bool:
        return self._job.is_running

    def obstacle(self) -> str:
        in_forms = next(filter(None, (form.obstacle() for form in self.forms)), "")
        return in_forms or (tr(self._blocking.message) if self._blocking else "")

    def point_at_obstacle(self) -> None:
        for form in reversed(self.forms):
            form.point_at_problem()

    def _follow_draft(self) -> None:
        if not self._is_entered:
            return
        draft = self.draft
        for form in self.forms:
            form.follow()
        self.show_draft()
        if self.sizing is not None and self.sizing.study is draft.study:
            return
        if draft.project is not None and draft.present_runs == "keep":
            self._job.start(partial(size_kept, draft.study, int(draft.project.worksheet.included.sum())))
        else:
            self._job.start(partial(size_up, draft.study, frozenset(draft.decided)))
        self.state_changed.emit()

    def _take(self, sizing: Sizing) -> None:
        self.sizing = sizing
        self.draft.edit(sizing.study)
        advice = self.show_sizing(sizing)
        left = [] if sizing.refusal is None else [sizing.refusal]
        for form in self.forms:
            left = form.show_problems(left, advice)
        self._blocking = None
        if left:
            self._show_refusal(left[0], sizing)
        elif sizing.refusal is None:
            self.verdict.say(*_verdict(sizing))
        else:
            self.verdict.say("")
        self.state_changed.emit()

    def _show_refusal(self, error: InputError, sizing: Sizing) -> None:
        names = [step.name for step in STEPS]
        here, there = names.index(self.step_name), names.index(step_for(error.place, self.draft).name)
        can_wait = there > here or (sizing.blames_model and here < names.index("model"))
        self._blocking = None if can_wait else error
        if can_wait or there == here:
            self.verdict.say(tr(error.message), "warning" if can_wait else "error")
        else:
            self.verdict.say("")
            self.refused.emit(error)


def _verdict(sizing: Sizing) -> tuple[str, str]:
    """The text, and its role."""
    text, role = _size_sentence(sizing)
    if sizing.lacks_curvature:
        flat = tr("This model cannot bend, so it will miss an optimum inside the region. Try Quadratic.")
        return f"{text} {flat}", "warning"
    return text, role


def _size_sentence(sizing: Sizing) -> tuple[str, str]:
    if sizing.runs is None or sizing.residual_df is None:
        text = tr("This design gives each point a share of the runs. It is rounded on the Compare page.")
        return text, "info"
    if sizing.residual_df < 0:
        text = tr("These {runs} runs are too few to fit all these terms at once.", runs=sizing.runs)
        return text, "warning"
    size = trn(
        "{runs} runs in all leave {count} degree of freedom to estimate the noise.",
        "{runs} runs in all leave {count} degrees of freedom to estimate the noise.",
        sizing.residual_df,
        runs=sizing.runs,
    )
    if sizing.residual_df < FEW_RESIDUAL_DF:
        return size + " " + tr("Five or more are advised: add runs or remove terms."), "warning"
    return size, "good"
