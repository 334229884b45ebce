"""The far end of `jobs`: a process that runs one call at a time. It never imports Qt."""

import importlib
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from typing import Any, Protocol

from factorwise.core.messages import InputError
from factorwise.core.progress import Monitor, Progress

STOP = b"stop"
_REPORT_SECONDS = 0.04
_WARM_MODULES = (
    "factorwise.core.designs.optimal",
    "factorwise.core.designs.recommend",
    "factorwise.app.results.design.entries",
)


class Channel(Protocol):
    """What pipes have in common on every system."""

    def send(self, obj: Any, /) -> None: ...
    def recv(self) -> Any: ...
    def send_bytes(self, buf: bytes, /) -> None: ...
    def recv_bytes(self) -> bytes: ...
    def poll(self) -> bool: ...
    def close(self) -> None: ...


class _PipeMonitor(Monitor):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._stopped = False
        self._reported = -_REPORT_SECONDS

    def report(self, progress: Progress) -> None:
        if time.monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._channel.send(("progress", progress))

    def should_stop(self) -> bool:
        self._stopped = self._stopped or (self._channel.poll() and self._channel.recv_bytes() == STOP)
        return self._stopped


def serve(channel: Channel) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    for module in _WARM_MODULES:
        importlib.import_module(module)
    try:
        channel.send(("ready", None))
        while True:
            request = channel.recv_bytes()
            if request != STOP:
                channel.send_bytes(_answer(request, channel))
    except (EOFError, OSError):
        return


def _answer(request: bytes, channel: Channel) -> bytes:
    try:
        call, monitored = pickle.loads(request)
        return pickle.dumps(("finished", call(monitor=_PipeMonitor(channel)) if monitored else call()))
    except InputError as error:
        return pickle.dumps(("refused", error))
    except Exception:
        return pickle.dumps(("failed", traceback.format_exc()))


def _exit_with_parent() -> None:
    """A crashed window must not leave a search running."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
