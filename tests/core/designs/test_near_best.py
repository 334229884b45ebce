import numpy as np
from pytest import approx
from studies import numeric, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.near_best import near_best_design, runners_up


def test_a_runner_up_is_finished_like_the_best_and_states_its_true_efficiency():
    design = {"runs": 5, "algorithm": "branch-and-bound", "replicates": 2}
    best = build_design(study_of(numeric(1, (-1, -0.9, 0, 0.1, 1)), "quadratic", design=design))

    def information(each):
        rows = np.vander(each.runs.points[:, 0], 3)
        return np.linalg.det(rows.T @ rows) ** (1 / 3)

    others = [near_best_design(best, index) for index in range(len(runners_up(best)))]
    for other in others:
        efficiency = 100 * information(other) / information(best)
        assert sorted(other.run_order) == list(range(1, 11)) and not other.repeatable
        assert other.efficiency_bound == approx(efficiency)
        assert other.proven_optimal == (efficiency == approx(100))
    assert {other.proven_optimal for other in others} == {True, False}
