"""Calls for a worker to run. A worker must be able to import them."""

import time

from factorwise.core.progress import Progress


def count_until_stopped(monitor):
    steps = 0
    while not monitor.should_stop():
        steps += 1
        monitor.report(Progress(0.5, best=steps))
        time.sleep(0.005)
    return steps


def answer_after(seconds, answer):
    time.sleep(seconds)
    return answer
