"""Long work in worker processes, with progress, Stop and Cancel.

Processes, not threads: Python's collector, run in a thread, can destroy Qt objects.
"""

import multiprocessing
import multiprocessing.util
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import shiboken6
from PySide6.QtCore import QObject, QTimer, Signal

from factorwise.app.worker import STOP, Channel, serve
from factorwise.core.messages import InputError, msg

_MOST_WORKERS = 3
_POLL_MILLISECONDS = 4
# A worker that has not dropped cancelled work by then is replaced.
_GRACE_SECONDS = 3.0
# Starting a worker takes longer than most calls do, so a call first waits this long for a free one.
_PATIENCE_SECONDS = 0.15


class WorkerError(RuntimeError):
    """A worker raised something unexpected, or died."""


class Job(QObject):
    """A slot for one call at a time. Starting a call cancels the last, so no late result can arrive.

    A call is a module-level function, or a `functools.partial` of one, from a module without Qt.
    It ends in `finished` with its result or in `refused` with an InputError.
    """

    finished = Signal(object)
    refused = Signal(object)
    progressed = Signal(object)
    running_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: _Task | None = None

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def start(self, call: Callable[..., object], *, monitored: bool = False) -> None:
        """With `monitored` the call gets a `monitor` keyword, and its reports arrive in `progressed`."""
        self._follow(_Task(self, pickle.dumps((call, monitored)), time.monotonic()))

    def stop(self) -> None:
        """Ask for the best result so far."""
        if self._task is not None:
            self._task.should_stop = True

    def cancel(self) -> None:
        self._follow(None)

    def _follow(self, task: "_Task | None") -> None:
        was_running, self._task = self.is_running, task
        if task is not None:
            workers().submit(task)
        if was_running != self.is_running:
            self.running_changed.emit(self.is_running)

    def _hear(self, kind: str, value: object) -> None:
        if kind == "progress":
            self.progressed.emit(value)
            return
        self._follow(None)
        if kind == "finished":
            self.finished.emit(value)
        elif kind == "refused":
            self.refused.emit(value)
        else:
            self.refused.emit(
                InputError(msg("The calculation failed unexpectedly. Your work is not affected."))
            )
            sys.excepthook(WorkerError, WorkerError(value), None)


@dataclass(eq=False)
class _Task:
    job: Job
    request: bytes
    submitted: float
    should_stop: bool = False
    told_to_stop: bool = False
    abandoned: float | None = None

    @property
    def is_wanted(self) -> bool:
        return shiboken6.isValid(self.job) and self.job._task is self


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        near, far = context.Pipe()
        self.channel: Channel = near
        # Not a daemon, as a search starts processes of its own.
        self.process = context.Process(target=serve, args=(far,))
        self.process.start()
        far.close()
        self.is_ready = False
        self.task: _Task | None = None

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.channel.close()


class WorkerPool:
    """Workers that are kept warm. The first free one takes a call, so its caches stay useful."""

    def __init__(self) -> None:
        self._workers: list[_Worker] = []
        self._waiting: list[_Task] = []
        self._timer = QTimer()
        self._timer.setInterval(_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def is_idle(self) -> bool:
        tasks = [*self._waiting, *(worker.task for worker in self._workers)]
        return not any(task is not None and task.is_wanted for task in tasks)

    @property
    def process_ids(self) -> list[int | None]:
        return [worker.process.pid for worker in self._workers]

    def warm_up(self) -> None:
        if not self._workers:
            self._workers.append(_Worker())

    def submit(self, task: _Task) -> None:
        self._waiting.append(task)
        self._timer.start()
        self._dispatch()

    def shut_down(self) -> None:
        self._waiting.clear()
        while self._workers:
            self._workers.pop().end()

    def _poll(self) -> None:
        heard = [event for worker in list(self._workers) for event in self._listen(worker)]
        self._dispatch()
        if not self._waiting and not any(worker.task for worker in self._workers):
            self._timer.stop()
        # Delivered by the event loop, as a listener may open a dialog and the polling must go on meanwhile.
        for task, kind, value in heard:
            if task.is_wanted:
                QTimer.singleShot(0, task.job, _delivery(task, kind, value))

    def _listen(self, worker: _Worker) -> list[tuple[_Task, str, object]]:
        heard = []
        try:
            while worker.channel.poll():
                kind, value = worker.channel.recv()
                worker.is_ready = True
                if worker.task is not None:
                    heard.append((worker.task, kind, value))
                if kind != "progress":
                    worker.task = None
            if not worker.process.is_alive():
                raise EOFError
            self._pass_on_stop(worker)
        except (EOFError, OSError):
            self._retire(worker)
            # A worker that cannot even start must fail a call, or the call would wait for ever.
            lost = worker.task or (self._waiting.pop(0) if self._waiting and not worker.is_ready else None)
            if lost is not None:
                heard.append(
                    (lost, "failed", f"The worker process ended with code {worker.process.exitcode}.")
                )
        return heard

    def _pass_on_stop(self, worker: _Worker) -> None:
        task = worker.task
        if task is None:
            return
        if (task.should_stop or not task.is_wanted) and not task.told_to_stop:
            task.told_to_stop = True
            worker.channel.send_bytes(STOP)
        if not task.is_wanted:
            task.abandoned = task.abandoned or time.monotonic()
            if time.monotonic() - task.abandoned > _GRACE_SECONDS:
                self._retire(worker)

    def _retire(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        worker.end()

    def _dispatch(self) -> None:
        self._waiting = [task for task in self._waiting if task.is_wanted]
        for worker in self._workers:
            if self._waiting and worker.is_ready and worker.task is None and worker.process.is_alive():
                worker.task = self._waiting.pop(0)
                with suppress(OSError):  # the next poll finds that it died
                    worker.channel.send_bytes(worker.task.request)
        overdue = self._waiting and time.monotonic() - self._waiting[0].submitted > _PATIENCE_SECONDS
        may_grow = len(self._workers) < _MOST_WORKERS and all(worker.is_ready for worker in self._workers)
        if (overdue and may_grow) or (self._waiting and not self._workers):
            self._workers.append(_Worker())


def _delivery(task: _Task, kind: str, value: object) -> Callable[[], None]:
    return lambda: task.job._hear(kind, value) if task.is_wanted else None


@cache
def workers() -> WorkerPool:
    pool = WorkerPool()
    # At exit multiprocessing waits for its children, but runs its finalizers first.
    multiprocessing.util.Finalize(None, pool.shut_down, exitpriority=0)
    return pool
