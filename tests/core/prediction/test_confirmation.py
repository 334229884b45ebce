from dataclasses import replace

import numpy as np
import statsmodels.api as sm
from pytest import approx
from studies import grid, numeric, project_of, study_of

from factorwise.core.designs.augment import add_confirmation_runs
from factorwise.core.prediction.confirmation import confirmation

RUNS = grid(2, (-1, 0, 1))
Y = 10 + RUNS @ (2, 1) + np.random.default_rng(0).normal(0, 0.3, 9)


def confirmed(*results):
    project = project_of(study_of(numeric(2)), RUNS, y=Y)
    sheet = add_confirmation_runs(project.study, project.worksheet, np.array([1.0, 0.5]), len(results))
    return confirmation(project.study, replace(sheet, results={"y": np.append(Y, results)}))


def test_the_mean_is_compared_with_the_statsmodels_interval_of_the_earlier_runs():
    found = confirmed(12.4, np.nan, 12.8)
    peer = sm.OLS(Y, sm.add_constant(RUNS)).fit().get_prediction([[1, 1, 0.5]], weights=np.array([2.0]))
    (check,) = found.checks
    assert (check.exp_no, found.waiting, check.agrees) == ((10, 12), (11,), True)
    assert (check.mean, check.predicted) == approx((12.6, peer.predicted_mean[0]))
    assert (check.low, check.high) == approx(peer.conf_int(obs=True)[0])


def test_wild_results_disagree_and_do_not_move_the_prediction():
    (wild,), (tame,) = confirmed(20, 21).checks, confirmed(12.4, 12.8).checks
    assert wild.agrees is False
    assert (wild.predicted, wild.high) == (tame.predicted, tame.high)
