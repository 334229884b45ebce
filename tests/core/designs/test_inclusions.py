"""Runs already made stay in the groups that they were made in. Expected groups are the tables' own."""

import numpy as np
import pytest
import tomli_w
from studies import numeric, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.run_counts import suggested_runs
from factorwise.core.messages import InputError
from factorwise.core.project.loading import load_study

MADE = "A,B,Block,Whole Plot\n1,1,Mon,a\n-1,-1,Tue,c\n1,-1,Mon,b\n-1,1,Tue,c\n"
HARD = [*numeric("A", hard_to_change=True), *numeric("B")]


@pytest.fixture
def built(tmp_path):
    def build(factors, constraints=(), **keys):
        design = {"runs": 10, "inclusions": "made.csv", "effort": "quick", **keys}
        (tmp_path / "made.csv").write_text(MADE)
        text = tomli_w.dumps({"factors": factors, "constraints": constraints, "design": design})
        (tmp_path / "study.toml").write_text(text)
        return build_design(load_study(tmp_path / "study.toml"))

    return build


@pytest.mark.parametrize(
    ("blocks", "sizes"), [(3, [2, 2, 8]), (4, [2, 2, 4, 4]), ([2, 2, 2, 4], [2, 2, 3, 5])]
)
def test_new_runs_and_centre_points_get_new_blocks(built, blocks, sizes):
    design = built(numeric(2), blocks=blocks, center_points=2)
    assert design.runs.block[:4].tolist() == [0, 1, 0, 1] and np.bincount(design.runs.block).tolist() == sizes
    assert sorted(design.run_order[:4]) == [1, 2, 3, 4]


@pytest.mark.parametrize("keys", [{"whole_plots": 6}, {"whole_plots": 7, "blocks": 4}, {}])
def test_whole_plots_stay_apart_although_their_hard_settings_agree(built, keys):
    plots = built(HARD, **keys).runs.whole_plot
    assert plots[:4].tolist() == [0, 1, 2, 1] and plots[4:].min() == 3
    assert plots.max() + 1 == keys.get("whole_plots", plots.max() + 1)


def test_groups_count_only_in_a_design_that_has_them(built):
    runs = built(numeric(2)).runs
    assert runs.block is None and runs.whole_plot is None


@pytest.mark.parametrize("blocks", [2, [5, 5]])
def test_a_finished_block_takes_no_new_runs(built, blocks):
    with pytest.raises(InputError, match="groups of 2, 2 runs"):
        built(numeric(2), blocks=blocks)


def test_a_run_that_breaks_a_constraint_stays_but_is_not_repeated(built):
    assert built(numeric(2), ["A + B <= 1"]).runs.points[0].tolist() == [1, 1]
    with pytest.raises(InputError, match="cannot be repeated"):
        built(numeric(2), ["A + B <= 1"], replicates=2)


def test_runs_already_made_count_towards_the_spare_runs():
    corners = [{"A": a, "B": b} for a in (-1, 1) for b in (-1, 1)]
    assert suggested_runs(study_of(numeric(2), design={"inclusions": corners})) == suggested_runs(
        study_of(numeric(2))
    )
