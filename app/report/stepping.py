"""Drawing needs the GUI thread, so it is done a little at a time, between the window's events."""

import time

from PySide6.QtCore import QObject, QTimer

from factorwise.app.jobs import Job
from factorwise.app.report.steps import Steps
from factorwise.core.messages import InputError
from factorwise.core.progress import Progress

_SLICE_SECONDS = 0.015


class SteppedJob(Job):
    """A job whose work is a generator in this process, started with `take`."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Steps[object] | None = None
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._advance)

    @property
    def is_running(self) -> bool:
        return self._steps is not None

    def take(self, steps: Steps[object]) -> None:
        self.cancel()
        self._steps = steps
        self._timer.start()
        self.running_changed.emit(True)

    def cancel(self) -> None:
        steps, self._steps = self._steps, None
        self._timer.stop()
        if steps is not None:
            steps.close()
            self.running_changed.emit(False)

    def _advance(self) -> None:
        steps, deadline = self._steps, time.monotonic() + _SLICE_SECONDS
        try:
            while steps is not None:
                done = next(steps)
                if time.monotonic() > deadline:
                    self.progressed.emit(Progress(done))
                    return
        except StopIteration as end:
            self.cancel()
            self.finished.emit(end.value)
        except InputError as error:
            self.cancel()
            self.refused.emit(error)
        except Exception:
            self.cancel()
            raise
