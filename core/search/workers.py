"""Processes that run attempts beside the main one, for as long as one search lasts.

They are plain child processes and not `multiprocessing` ones, which would run a user's unguarded
script again and cannot be started from a daemon. A worker ends when its input closes, so it cannot
outlive its parent. If one fails, its attempt is run elsewhere and the design is the same.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from typing import IO, Protocol, Self

from factorwise.core.search.pulse import Attempts, Found

# The standalone program calls `serve` when it is started with this argument.
WORKER_ARGUMENT = "--search-worker"
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_MOST_CORES = 32
_STOP = -1


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_CORES)


class Dispenser(Protocol):
    def take(self) -> int | None: ...
    def hand_in(self, index: int, found: Found | None) -> None: ...
    def give_back(self, index: int) -> None: ...


class Workers:
    def __init__(self, attempts: Attempts, count: int, dispenser: Dispenser) -> None:
        job = pickle.dumps(attempts, pickle.HIGHEST_PROTOCOL) if count else b""
        self._workers: list[_Worker] = []
        with contextlib.suppress(OSError):
            for _ in range(count):
                self._workers.append(_Worker(job, dispenser))

    def __enter__(self) -> Self:
        return self

    def collect(self, seconds: float) -> None:
        """Ask for the best that each has now, and wait this long at most."""
        deadline = time.monotonic() + seconds
        busy = [worker for worker in self._workers if worker.is_ready]
        for worker in busy:
            worker.stop()
        for worker in busy:
            worker.thread.join(max(deadline - time.monotonic(), 0))

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in self._workers:
            worker.close()


class _Worker:
    def __init__(self, job: bytes, dispenser: Dispenser) -> None:
        code = f"from {__name__} import serve; serve()"
        arguments = [WORKER_ARGUMENT] if getattr(sys, "frozen", False) else ["-P", "-c", code]
        settings = {
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            **dict.fromkeys(_THREAD_SETTINGS, "1"),
        }
        self.process = subprocess.Popen(
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self.process.stdin and self.process.stdout
        self._requests, self._answers = self.process.stdin, self.process.stdout
        self.is_ready = False
        self.thread = threading.Thread(target=self._feed, args=(job, dispenser), daemon=True)
        self.thread.start()

    def _feed(self, job: bytes, dispenser: Dispenser) -> None:
        index = None
        try:
            self._requests.write(job)
            self._requests.flush()
            self.is_ready = pickle.load(self._answers)
            while (index := dispenser.take()) is not None:
                _send(self._requests, index)
                dispenser.hand_in(index, pickle.load(self._answers))
        except (OSError, EOFError, pickle.UnpicklingError):
            if index is not None:
                dispenser.give_back(index)

    def stop(self) -> None:
        with contextlib.suppress(OSError):
            _send(self._requests, _STOP)

    def close(self) -> None:
        self.process.wait()
        self.thread.join()
        self._answers.close()
        with contextlib.suppress(OSError):
            self._requests.close()


def _send(stream: IO[bytes], value: object) -> None:
    stream.write(pickle.dumps(value))
    stream.flush()


def serve() -> None:
    """The worker's side: read the attempts, then answer each number with that attempt's result."""
    requests, answers = os.fdopen(0, "rb"), os.fdopen(1, "wb")
    attempts: Attempts = pickle.load(requests)
    indices: queue.SimpleQueue[int] = queue.SimpleQueue()
    stopped = threading.Event()

    def listen() -> None:
        try:
            while True:
                index = pickle.load(requests)
                stopped.set() if index == _STOP else indices.put(index)
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        _send(answers, True)
        while True:
            _send(answers, attempts.run(indices.get(), lambda _: stopped.is_set()))
    finally:
        os._exit(1)
