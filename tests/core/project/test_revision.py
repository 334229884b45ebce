from dataclasses import replace

import numpy as np
import pytest
from studies import numeric, project_of, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.project.revision import carried_over, design_question, kept_project, losses, made_runs

STUDY = study_of([*numeric(1), qualitative("Q", "a", "b")], responses=[{"name": "y", "derivatives": ["A"]}])
PROJECT = project_of(
    STUDY, [[-1, 0], [1, 1], [0, 1]], block=[0, 1, 1], **{"y": [1, 2, np.nan], "dy/dA": [4, 5, np.nan]}
)


def with_factors(*factors):
    return study_of(list(factors), responses=[{"name": "y", "derivatives": ["A"]}])


def lost(project, revised, names=None):
    return list(map(str, losses(project, revised, names or {})))


def test_remarks_do_not_change_the_question_but_limits_do():
    remarked = study_of(numeric(2, unit="g"), title="T", responses=[{"name": "y", "goal": "maximize"}])
    assert design_question(remarked) == design_question(study_of(numeric(2)))
    assert design_question(study_of(numeric(2, precision=0.5))) != design_question(study_of(numeric(2)))


def test_columns_follow_their_names_slopes_too():
    study = study_of(
        [qualitative("Q", "a", "b"), *numeric("T")], responses=[{"name": "z", "derivatives": ["T"]}]
    )
    names = {"A": "T", "y": "z"}
    kept = kept_project(PROJECT, study, names)
    np.testing.assert_array_equal(kept.worksheet.settings, PROJECT.worksheet.settings[:, ::-1])
    np.testing.assert_array_equal(kept.worksheet.results["dz/dT"], [4, 5, np.nan])
    assert lost(PROJECT, kept, names) == []


@pytest.mark.parametrize(
    ("levels", "expected"), [("ba", [1, 0, 0]), ("cab", [1, 2, 2]), ("ax", [0, 1, 1]), ("xy", [0, 1, 1])]
)
def test_levels_may_be_reordered_added_or_renamed(levels, expected):
    kept = kept_project(PROJECT, with_factors(*numeric(1), qualitative("Q", *levels)), {})
    assert kept.worksheet.settings[:, 1].tolist() == expected


@pytest.mark.parametrize(
    "others", [[qualitative("Q", "b", "c")], numeric("Q"), [qualitative("Q", "a", "b"), *numeric("N")]]
)
def test_runs_without_a_setting_cannot_be_kept(others):
    with pytest.raises(InputError, match="present runs"):
        kept_project(PROJECT, with_factors(*numeric(1), *others), {})


def test_a_new_column_does_not_inherit_from_a_renamed_one():
    study = replace(
        STUDY, responses=study_of(numeric(1), responses=[{"name": "old"}, {"name": "y"}]).responses
    )
    kept = kept_project(PROJECT, study, {"y": "old"})
    assert np.isnan(kept.worksheet.results["y"]).all()
    assert lost(PROJECT, kept, {"y": "old"}) == ["2 results"]


def test_a_removed_factor_is_a_loss():
    assert lost(PROJECT, kept_project(PROJECT, with_factors(*numeric(1)), {})) == ["the settings of Q"]


def test_made_runs_are_the_included_ones_with_results_in_run_order():
    sheet = replace(PROJECT.worksheet, run_order=np.array([3, 1, 2]))
    second, first = {"A": 1, "Q": "b", "y": 2, "dy/dA": 5}, {"A": -1, "Q": "a", "y": 1, "dy/dA": 4}
    second, first = second | {"Block": "2"}, first | {"Block": "1"}
    assert made_runs(replace(PROJECT, worksheet=sheet), STUDY, {}) == (second, first)
    sheet = replace(sheet, included=np.array([True, False, True]))
    assert made_runs(replace(PROJECT, worksheet=sheet), STUDY, {}) == (first,)


def test_a_new_design_takes_over_what_was_written_of_its_runs():
    sheet = replace(
        PROJECT.worksheet,
        notes=("x", "y", "z"),
        exp_name=("N1", "mine", "N3"),
        extras={"Lot": ("1", "2", "")},
    )
    old = replace(PROJECT, worksheet=sheet)
    new = project_of(STUDY, [[1, 1], [-1, 0], [0, 0]], **{"y": [2, 1, np.nan], "dy/dA": [5, 4, np.nan]})
    revised = carried_over(old, new, {})
    assert revised.worksheet.notes == ("y", "x", "")
    assert revised.worksheet.exp_name == ("mine", "N2", "N3")
    assert revised.worksheet.extras == {"Lot": ("2", "1", "")}
    assert lost(old, revised) == [
        "1 note or other cell",
        "the grouping of the kept runs in blocks or whole plots",
    ]
