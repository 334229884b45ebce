"""One seed gives one design, on any number of cores, and nothing is left running."""

import math
import pickle
import subprocess
import sys
import time

import numpy as np
import pytest
from searching import formulation_of, log10_det, plan_of
from studies import numeric, study_of

from factorwise.core.progress import SILENT, Monitor
from factorwise.core.search import schedule, workers
from factorwise.core.search.auto import Automatic
from factorwise.core.search.schedule import Budget, best_of
from factorwise.core.search.session import SeededAttempts, Session
from factorwise.core.search.work import attempts_for, multiple_before


class Listener(Monitor):
    def __init__(self, patience=math.inf):
        self.reports, self.asked, self.patience = [], 0, patience

    def report(self, progress):
        self.reports.append(progress)

    def should_stop(self):
        self.asked += 1
        return self.asked > self.patience


def hard_study(**design):
    return study_of(numeric(5), "quadratic", design={"runs": 23, **design})


def attempts():
    return SeededAttempts(Automatic(Session(formulation_of(hard_study())).problems), 5, -math.inf, None)


def best(cores):
    return best_of(attempts(), Budget(3, cores=cores), SILENT, float, lambda _: False).found


def test_workers_find_the_design_that_one_core_finds(monkeypatch):
    alone = best(1)
    monkeypatch.setattr(schedule, "_SECONDS_WORTH_WORKERS", 0)
    enter, ran_here, run = workers.Workers.__enter__, [], SeededAttempts.run

    def once_they_are_done(self):
        for worker in self._workers:
            worker.thread.join(60)
        return enter(self)

    monkeypatch.setattr(workers.Workers, "__enter__", once_they_are_done)
    monkeypatch.setattr(SeededAttempts, "run", lambda *arguments: ran_here.append(1) or run(*arguments))
    assert np.array_equal(best(3).points, alone.points) and not ran_here


def test_workers_that_die_change_nothing(monkeypatch):
    alone = best(1)
    monkeypatch.setattr(schedule, "_SECONDS_WORTH_WORKERS", 0)
    enter = workers.Workers.__enter__

    def once_it_has_died_at_work(self):
        while not self._workers[0].is_ready:
            time.sleep(0.002)
        self._workers[0].process.kill()
        return enter(self)

    monkeypatch.setattr(workers.Workers, "__enter__", once_it_has_died_at_work)
    assert np.array_equal(best(2).points, alone.points)


def test_a_worker_ends_when_its_parent_is_gone():
    code = f"from {workers.__name__} import serve; serve()"
    job = pickle.dumps(attempts()) + pickle.dumps(100)
    done = subprocess.run([sys.executable, "-c", code], input=job, capture_output=True, timeout=60)
    assert done.returncode == 0


def test_more_effort_is_never_worse():
    values = []
    for effort in ("quick", 0.5, "normal", 1.5):
        study = hard_study(effort=effort, seed=3)
        values.append(round(log10_det(study, plan_of(study).runs), 6))
    assert values == sorted(values)


@pytest.mark.parametrize("multiple", [0.01, 0.25, 1, 1.1, 3, 8, 100])
def test_an_effort_gets_the_fewest_attempts_that_reach_it(multiple):
    count = attempts_for(multiple)
    assert multiple_before(count - 1) < multiple <= multiple_before(count)


def test_a_search_that_meets_its_bound_stops_whatever_the_time_limit():
    plan = plan_of(study_of(numeric(4), "interaction", design={"runs": 16, "time_limit": 3600}))
    assert plan.proven_optimal and plan.repeatable and plan.efficiency_bound == 100


@pytest.mark.parametrize(
    "design", [{}, {"criterion": "J"}, {"algorithm": "detmax"}, {"refine": True}, {"blocks": 2}]
)
def test_stopping_at_once_still_gives_a_usable_design(design):
    study = hard_study(**design)
    plan = plan_of(study, monitor=Listener(patience=0))
    assert len(plan.runs) == 23 and log10_det(study, plan.runs) > 0 and not plan.repeatable


def test_progress_rises_to_the_d_efficiency_of_the_design():
    study, listener = hard_study(effort=0.5), Listener()
    plan = plan_of(study, monitor=listener)
    qualities = [round(report.best, 6) for report in listener.reports if report.best is not None]
    assert qualities == sorted(qualities) and listener.reports[-1].fraction == 1
    assert qualities[-1] == pytest.approx(100 * 10 ** (log10_det(study, plan.runs) / 21) / 23)
