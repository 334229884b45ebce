"""A job's progress, with the buttons that end it."""

from PySide6.QtWidgets import QProgressBar, QWidget

from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import row
from factorwise.app.widgets.text import Label
from factorwise.core.progress import Progress

_STEPS = 1000


class JobProgress(QWidget):
    """Visible while the job runs. `can_keep` offers to stop early and keep the best so far."""

    def __init__(self, job: Job, *, can_keep: bool = False) -> None:
        super().__init__()
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName(tr("Progress"))
        self.status = Label(role="hint", wrap=False)
        self.keep_button = button(tr("Stop and keep the best"), job.stop)
        self.cancel_button = button(tr("Cancel"), job.cancel)
        self.setLayout(row((self.bar, 1), (self.status, 1), self.keep_button, self.cancel_button))
        self.keep_button.setVisible(can_keep)
        job.running_changed.connect(self._restart)
        job.progressed.connect(self._advance)
        self.hide()

    def _restart(self, running: bool) -> None:
        self.bar.setRange(0, 0)
        self.status.clear()
        self.setVisible(running)

    def _advance(self, progress: Progress) -> None:
        self.bar.setRange(0, _STEPS)
        self.bar.setValue(round(_STEPS * min(progress.fraction, 1.0)))
        if progress.message is not None:
            self.status.setText(tr(progress.message))
