import os
from functools import partial

import pytest
from errands import answer_after, count_until_stopped
from PySide6.QtCore import QObject

from factorwise.app.jobs import Job, WorkerError, workers
from factorwise.core.study.parser import parse_formula

LONG = 60_000


@pytest.fixture
def job(qapp):
    owner = QObject()
    yield Job(owner)
    owner.deleteLater()


def outcome(qtbot, signal):
    with qtbot.waitSignal(signal, timeout=LONG) as heard:
        pass
    return heard.args[0]


def test_a_call_runs_in_another_process(qtbot, job):
    job.start(os.getpid)
    assert job.is_running
    assert outcome(qtbot, job.finished) in workers().process_ids
    assert not job.is_running


def test_a_late_result_cannot_overwrite_a_newer_one(qtbot, job):
    results = []
    job.finished.connect(results.append)
    job.start(os.getpid)
    outcome(qtbot, job.finished)
    job.start(partial(answer_after, 0.2, "old"))
    job.start(partial(answer_after, 0, "new"))
    outcome(qtbot, job.finished)
    qtbot.wait(300)
    assert results[1:] == ["new"]


def test_stop_keeps_the_best_and_cancel_keeps_nothing(qtbot, job):
    job.start(count_until_stopped, monitored=True)
    best = outcome(qtbot, job.progressed).best
    job.stop()
    assert outcome(qtbot, job.finished) >= best

    job.start(count_until_stopped, monitored=True)
    outcome(qtbot, job.progressed)
    with qtbot.assertNotEmitted(job.finished, wait=200):
        job.cancel()
    assert not job.is_running


def test_bad_input_comes_back_as_its_message(qtbot, job):
    job.start(partial(parse_formula, "A +"))
    assert "ends too early" in str(outcome(qtbot, job.refused))


@pytest.mark.parametrize(
    ("call", "detail"), [(partial(os._exit, 3), "code 3"), (partial(divmod, 1, 0), "ZeroDivision")]
)
def test_a_failed_or_dead_worker_is_reported_and_work_goes_on(qtbot, job, call, detail):
    with qtbot.captureExceptions() as raised:
        job.start(call)
        outcome(qtbot, job.refused)
    assert raised[0][0] is WorkerError and detail in str(raised[0][1])
    job.start(partial(pow, 2, 5))
    assert outcome(qtbot, job.finished) == 32
