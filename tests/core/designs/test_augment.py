import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from studies import grid, mixture, numeric, project_of, qualitative, study_of

from factorwise.core.designs.augment import add_confirmation_runs, confirmation_rows
from factorwise.core.designs.augment_kinds import KINDS, augment
from factorwise.core.designs.augment_request import NextRuns, study_for
from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model
from factorwise.core.project.loading import load_project
from factorwise.core.project.saving import save_as
from factorwise.core.worksheet.edits import set_cells, set_included

HALF = grid(3)[grid(3).prod(axis=1) > 0]


def added(study, points, *, block=None, whole_plot=None, **keys):
    sheet = project_of(study, points, block, whole_plot, y=np.arange(len(points))).worksheet
    result = augment(study, sheet, NextRuns(**keys))
    return result, result.worksheet.settings[len(points) :]


def rows(points):
    return sorted(map(tuple, np.round(points, 9).tolist()))


def split_plot():
    study = study_of(numeric("A", hard_to_change=True) + numeric("BC"))
    points = np.array(
        [[(-1) ** plot, *within] for plot in range(4) for within in grid(2)[[plot // 2, 3 - plot // 2]]]
    )
    return study, points, np.repeat(np.arange(4), 2)


@pytest.mark.parametrize("kind", KINDS)
def test_earlier_rows_stay_as_they_are_and_whole_plots_are_kept(kind):
    study, points, plots = split_plot()
    old = set_included(project_of(study, points, whole_plot=plots, y=np.arange(8)).worksheet, [2], False)
    old = replace(old, notes=tuple("abcdefgh"), extras={"Who": ("me",) * 8})
    new = augment(study, old, NextRuns(kind=kind, new_block=True)).worksheet
    for name in ("exp_no", "exp_name", "run_order", "included", "settings", "notes", "whole_plot"):
        assert np.array_equal(getattr(new, name)[:8], getattr(old, name))
    assert new.results["y"][:8].tolist() == list(range(8)) and np.isnan(new.results["y"][8:]).all()
    assert sorted(new.run_order) == list(new.exp_no) == list(range(1, len(new) + 1)) and len(new) > 8
    assert set(new.whole_plot[8:]).isdisjoint(old.whole_plot)
    assert len(set(zip(new.whole_plot, new.settings[:, 0], strict=True))) == len(set(new.whole_plot))
    in_order = [new.whole_plot[row] for row in np.argsort(new.run_order)]
    assert len(list(itertools.groupby(in_order))) == len(set(in_order))


def test_optimal_runs_complete_the_half_fraction():
    result, new = added(study_of(numeric(3)), HALF, count=4, model="interaction")
    assert rows(new) == rows(-HALF)
    assert result.study.model.type == "interaction" and result.worksheet.block is None


@pytest.mark.parametrize("criterion", ["D", "A", "G"])
@pytest.mark.parametrize("new_block", [False, True])
def test_optimal_runs_match_exhaustive_search(criterion, new_block):
    study, candidates = study_of(numeric(2), "quadratic"), grid(2, (-1, 0, 1))
    made = np.array([*grid(2), [0, 0], [0.5, 0]])
    model = design_model(study)

    def loss(new):
        x, f = model.matrix(np.vstack([made, new])), model.matrix(candidates)
        x = np.column_stack([x, [-1] * 6 + [1] * 3]) if new_block else x
        if np.linalg.matrix_rank(x) < x.shape[1]:
            return np.inf
        covariance = np.linalg.inv(x.T @ x)[:6, :6]
        worst = np.einsum("ij,jk,ik->i", f, covariance, f).max()
        return {"D": -np.linalg.det(x.T @ x), "A": np.trace(covariance), "G": worst}[criterion]

    best = min(loss(candidates[list(each)]) for each in itertools.combinations_with_replacement(range(9), 3))
    result, new = added(study, made, count=3, criterion=criterion, new_block=new_block)
    assert loss(new) == approx(best)
    assert result.worksheet.block == (("1",) * 6 + ("2",) * 3 if new_block else None)


def test_an_excluded_run_is_made_up_for():
    study = study_of(numeric(3), "interaction")
    sheet = set_included(project_of(study, grid(3)).worksheet, [5], False)
    assert augment(study, sheet, NextRuns(count=1)).worksheet.settings[-1] == approx(grid(3)[5])


def test_optimal_runs_keep_constraints_and_totals():
    study = study_of(mixture("ABC"), constraints=["A <= 0.6"])
    _, new = added(study, [[0.6, 0.4, 0], [0, 1, 0], [0, 0, 1]], model="quadratic")
    assert new.sum(axis=1) == approx(1) and new[:, 0].max() <= 0.6 + 1e-9


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"count": 2, "model": "interaction"}, "at least 3 more runs"),
        ({"count": 3, "model": "interaction", "new_block": True}, "at least 4 more runs"),
        ({"terms": ("A*Z",)}, "Z"),
        ({"kind": "centre", "count": 0}, "From 1 to"),
        ({"kind": "replicate", "count": 9_999}, "From 1 to"),
    ],
)
def test_impossible_requests_name_the_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        added(study_of(numeric(3)), HALF, **keys)


def test_a_term_that_the_old_blocks_hide_needs_runs_too():
    with pytest.raises(InputError, match="at least 2 more runs"):
        added(study_of(numeric(2)), grid(2), block=[0, 1, 1, 0], count=1, terms=("A*B",), new_block=True)


def test_fold_over_mirrors_all_factors_or_one():
    study = study_of(numeric(3))
    assert added(study, HALF, kind="fold-over")[1] == approx(-HALF)
    assert added(study, HALF, kind="fold-over", fold="B")[1] == approx(HALF * [1, -1, 1])
    assert "only repeat" in str(added(study, grid(3), kind="fold-over")[0].notes[0])


def test_fold_over_mirrors_levels_and_planned_settings():
    factors = [{"name": "A", "low": 0.1, "high": 0.7}, *numeric("B", [1, 2, 10]), qualitative("P", "a", "b")]
    study = study_of(factors)
    sheet = set_cells(study, project_of(study, [[0.1, 1, 0], [0.7, 2, 1]]).worksheet, "A", [0], [0.12])
    new = augment(study, sheet, NextRuns(kind="fold-over")).worksheet.settings
    assert new.tolist() == [[0.12, 1, 0], [0.7, 2, 1], [0.7, 10, 1], [0.1, 2, 0]]


def test_a_fold_over_that_breaks_a_constraint_is_refused():
    with pytest.raises(InputError, match="1 of the new runs would break"):
        added(study_of(numeric(3), constraints=["A + B + C >= -1"]), HALF, kind="fold-over")


@pytest.mark.parametrize(("alpha", "distance"), [("face", 1), ("rotatable", 8**0.25)])
def test_star_points_make_a_central_composite_design(alpha, distance):
    _, new = added(study_of(numeric(3)), grid(3), kind="star", alpha=alpha, count=1)
    assert rows(new) == rows(np.vstack([distance * np.eye(3), -distance * np.eye(3), np.zeros(3)]))


def test_star_points_stop_at_a_constraint():
    study = study_of(numeric(2), constraints=["A^2 + B^2 <= 0.25"])
    result, new = added(study, grid(2) * 0.3, kind="star", count=0)
    assert np.linalg.norm(new, axis=1) == approx(0.5, abs=0.01) and (new**2).sum(axis=1).max() <= 0.25 + 1e-9
    assert "4 star points" in str(result.notes[0])


def test_replicates_copy_the_blocks_or_join_the_last():
    study, blocks = study_of(numeric(2)), [0, 1, 1, 0]
    result, new = added(study, grid(2), block=blocks, kind="replicate", count=2, new_block=True)
    assert new == approx(np.tile(grid(2), (2, 1))) and "".join(result.worksheet.block) == "122134435665"
    assert "".join(added(study, grid(2), block=blocks, kind="centre")[0].worksheet.block) == "1221222"


def test_new_terms_join_the_fitted_models():
    study = study_of(numeric(3), responses=[{"name": "y", "fit_terms": ["A", "C"]}])
    wider = study_for(study, NextRuns(terms=("A*C",)))
    assert wider.model.terms == ("A", "B", "C", "A*C") and wider.responses[0].fit_terms == ("A", "C", "A*C")
    assert study_for(study, NextRuns(model="fitted", terms=("C^2",))).model.terms == ("A", "C", "C^2")
    assert study_for(study, NextRuns()) == study


@pytest.mark.parametrize("ending", ["factorwise", "csv"])
def test_confirmation_runs_are_known_after_saving(tmp_path, ending):
    project = project_of(study_of(numeric(2)), grid(2), y=[1, 2, 3, 4])
    project = replace(
        project, worksheet=add_confirmation_runs(project.study, project.worksheet, np.array([0.5, 1]), 2)
    )
    save_as(project, tmp_path / "study.toml")
    save_as(project, path := tmp_path / f"runs.{ending}")
    sheet = load_project(tmp_path / "study.toml", path, needs_results=False).worksheet
    assert sheet.settings[confirmation_rows(sheet)].tolist() == [[0.5, 1]] * 2


def test_confirmation_runs_must_keep_the_constraints():
    study = study_of(numeric(2), constraints=["A + B <= 1"])
    with pytest.raises(InputError, match="break a constraint"):
        added(study, grid(2)[:3], kind="confirmation", point={"A": 1, "B": 0.5})
