"""The wizard: a rail of steps, the current page, and the buttons that lead through them."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from factorwise.app.language import tr
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.table import EntryTable
from factorwise.app.widgets.fields import button, commit_focused_number
from factorwise.app.widgets.layouts import STRETCH, chain_focus, column, row
from factorwise.app.widgets.rail import Rail
from factorwise.app.widgets.text import Label, Notice
from factorwise.app.wizard.draft import opening_draft
from factorwise.app.wizard.outcome import finished_project, losses_of
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.steps import STEPS, Step, step_for
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project
from factorwise.core.study.study import Study

# The next page is imported while the user reads this one.
_PAUSE_MILLISECONDS = 150


class Wizard(QWidget):
    """Begins empty, from a `study`, or from a `project` to revise. `accepted` carries the new Project."""

    accepted = Signal(object)
    rejected = Signal()

    def __init__(self, study: Study | None = None, project: Project | None = None) -> None:
        super().__init__()
        self.draft = opening_draft(study, project)
        self.draft.setParent(self)
        self._first_study = self.draft.study
        self.step = STEPS[0]
        self._pages: dict[Step, Page] = {}
        self._goal: Step | None = None
        self._mending: Step | None = None
        self.rail = Rail(tr("Steps"), [f"✓\u2002{tr(step.title)}" for step in STEPS])
        self.heading, self.lead = Label(role="title", wrap=False), Label(role="hint")
        self.notice = Notice()
        self.mend_button = button(tr("Go to {step}", step=self.step.title), self._mend)
        self.cancel_button = button(tr("Cancel"), self.cancel)
        self.back_button = button(tr("&Back"), lambda: self.go_to(self._neighbour(-1)))
        self.next_button = button("", self.go_on, primary=True)
        self._stack = QStackedLayout()
        self._arrange()
        self.rail.currentRowChanged.connect(self._rail_moved, Qt.ConnectionType.QueuedConnection)
        self.draft.changed.connect(self._show_steps)
        self._show(self.step)

    @property
    def page(self) -> Page:
        return self._pages[self.step]

    @property
    def steps(self) -> list[Step]:
        return [step for step in STEPS if step is self.step or step.applies(self.draft)]

    @property
    def help_page(self) -> str:
        return self.page.help_page

    @property
    def has_entries(self) -> bool:
        self._commit_pending()
        # A table with a missing or repeated name has not reached the draft.
        is_typed = any(rows.is_edited for rows in self.findChildren(EntryModel))
        # A study that was recovered after a crash is nowhere else.
        kept_elsewhere = self._first_study if self.draft.project or not self._first_study.factors else None
        return is_typed or self.draft.study != kept_elsewhere or self.draft.design is not None

    @property
    def is_moving(self) -> bool:
        """Whether a move forward is waiting for a page to finish its work."""
        return self._goal is not None

    def go_on(self) -> None:
        if self.step is STEPS[-1]:
            self._finish()
        else:
            self.go_to(self._neighbour(1))

    def go_to(self, step: Step) -> None:
        """Back at once; forward through the pages between, as far as nothing is in the way."""
        self._commit_pending()
        self._goal = step if STEPS.index(step) > STEPS.index(self.step) else None
        if self._goal is not None:
            self._advance()
        elif step is not self.step:
            self.page.leave()
            self._show(step)

    def may_leave(self) -> bool:
        """Whether nothing was entered, or the user lets it go."""
        question = tr("The design is not finished. Discard what you have entered?")
        return not self.has_entries or dialogs.may_discard(self, question)

    def cancel(self) -> None:
        if self.may_leave():
            self.page.leave()
            self.rejected.emit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        """A focus proxy would be a Tab stop of its own, from which Tab never reaches the buttons."""
        self._focus_page()

    def _focus_page(self) -> None:
        (self.page.first_control or self.page.focusProxy() or self.next_button).setFocus()

    def _arrange(self) -> None:
        self.lead.setContentsMargins(0, 5, 0, 0)
        for each in (self.back_button, self.next_button):
            each.setMinimumWidth(96)
        buttons = row(
            self.cancel_button,
            (self.notice, 100),
            self.mend_button,
            STRETCH,
            self.back_button,
            self.next_button,
        )
        body = column(row(self.heading, (self.lead, 1), spacing=14), (self._stack, 1), buttons, spacing=10)
        body.setContentsMargins(18, 12, 18, 12)
        self.setLayout(row(self.rail, (body, 1), spacing=0))

    def _neighbour(self, offset: int) -> Step:
        steps = self.steps
        return steps[max(steps.index(self.step) + offset, 0)]

    def _show(self, step: Step) -> None:
        if step not in self._pages:
            page = self._pages[step] = step.load()(self.draft)
            page.state_changed.connect(self._page_changed)
            page.refused.connect(self._show_refusal)
            self._stack.addWidget(page)
            # A page joins the Tab order at its end, from where Tab comes round to Next.
            chain_focus([self.mend_button, self.next_button, self.back_button, self.cancel_button, self.rail])
        self.step = step
        self.heading.setText(tr(step.title))
        self.lead.setText(tr(step.lead))
        self.back_button.setEnabled(step is not STEPS[0])
        self.next_button.setText(tr("Finish") if step is STEPS[-1] else tr("&Next"))
        self._say("")
        self._stack.setCurrentWidget(self.page)
        self._show_steps()
        self.page.enter()
        self._focus_page()
        if step is not STEPS[-1]:
            QTimer.singleShot(_PAUSE_MILLISECONDS, self, self._neighbour(1).load)

    def _show_steps(self) -> None:
        steps = self.steps
        at = steps.index(self.step)
        texts = [
            f"{'✓' if place < at else place + 1}\u2002{tr(step.title)}" for place, step in enumerate(steps)
        ]
        with QSignalBlocker(self.rail):
            if texts != [self.rail.item(place).text() for place in range(self.rail.count())]:
                self.rail.clear()
                self.rail.addItems(texts)
            self.rail.setCurrentRow(at)

    def _rail_moved(self, at: int) -> None:
        if 0 <= at < len(self.steps):
            self.go_to(self.steps[at])
        self._show_steps()

    def _page_changed(self) -> None:
        self._show_steps()
        if self._goal is not None:
            # The page is in the middle of an update, and may start more work before that ends.
            QTimer.singleShot(0, self, self._advance)
        elif self.page.is_busy or (self._mending is None and self.page.obstacle() != self.notice.text()):
            self._say("")

    def _advance(self) -> None:
        goal, self._goal = self._goal, None
        while goal is not None and STEPS.index(goal) > STEPS.index(self.step):
            if self.page.is_busy:
                self._goal = goal
                self._say(tr("Going on as soon as this step is ready…"), "info")
                return
            if obstacle := self.page.obstacle():
                self._show_obstacle(obstacle)
                return
            self.page.finish()
            self.page.leave()
            self._show(self._neighbour(1))

    def _show_obstacle(self, obstacle: str) -> None:
        """A page that tells of its problem beside the field need not have it said twice."""
        self.page.point_at_obstacle()
        if self._mending is None:
            labels = self.page.findChildren(Label)
            is_told = any(each.isVisible() and each.text() == obstacle for each in labels)
            self._say("" if is_told else obstacle)

    def _show_refusal(self, error: InputError) -> None:
        self._goal = None
        step = step_for(error.place, self.draft)
        self._say(tr(error.message), mending=None if step is self.step else step)

    def _say(self, text: str, role: str = "error", mending: Step | None = None) -> None:
        self._mending = mending
        self.notice.say(text, role)
        self.mend_button.setVisible(mending is not None)
        if mending is not None:
            self.mend_button.setText(tr("Go to {step}", step=mending.title))

    def _mend(self) -> None:
        self.go_to(self._mending or self.step)

    def _commit_pending(self) -> None:
        commit_focused_number()
        for table in self.page.findChildren(EntryTable):
            table.commit()

    def _finish(self) -> None:
        try:
            project = finished_project(self.draft)
        except InputError as error:
            self._show_refusal(error)
            return
        lost = losses_of(self.draft, project)
        question = tr("This drops from the worksheet: {lost}. Undo can bring them back. Go on?", lost=lost)
        if not lost or dialogs.ask(self, question, {"drop": tr("Drop them")}):
            self.accepted.emit(project)
