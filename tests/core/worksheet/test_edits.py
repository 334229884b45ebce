from dataclasses import replace

import numpy as np
import pytest
from projects import NAN, assert_same_sheet, cake
from studies import numeric, project_of, study_of

from factorwise.core.messages import InputError
from factorwise.core.worksheet.edits import append_runs, delete_runs, rows_of, set_cells, set_included
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.whole_plots import derived_whole_plots

STUDY, SHEET = cake().study, cake().worksheet


def test_an_edit_leaves_the_old_worksheet_alone():
    edited = set_included(set_cells(STUDY, SHEET, "Taste", [1, 3], [4.0, 5.0]), rows_of(SHEET, [2]), False)
    np.testing.assert_equal(edited.results["Taste"], [3.5, 4, NAN, 5])
    assert edited.included.tolist() == [True, False, True, True]
    assert_same_sheet(SHEET, cake().worksheet)


def test_the_planned_setting_outlives_several_actual_ones():
    edited = set_cells(STUDY, set_cells(STUDY, SHEET, "Flour", [0], [205]), "Flour", [0], [210])
    assert (edited.settings[0, 0], edited.planned[0, 0]) == (210, 200)


def test_deleting_keeps_the_numbers_of_the_other_runs():
    left = delete_runs(replace(SHEET, extras={"Lot": tuple("abcd")}), [0, 2])
    assert (left.exp_no.tolist(), left.exp_name, left.extras) == ([2, 4], ("N2", "N4"), {"Lot": ("b", "d")})
    assert len(delete_runs(left, [0, 1])) == 0


def test_appended_runs_follow_in_number_order_and_groups():
    old = replace(delete_runs(SHEET, [0]), block=("Mon", "Mon", "3"), whole_plot=("1", "2", "2"))
    runs = Runs(np.array([[300.0, 0], [300, 1]]), block=np.array([0, 2]))
    new = append_runs(STUDY, old, runs, run_order=np.array([2, 1]))
    assert (new.exp_no.tolist(), new.run_order.tolist()) == ([2, 3, 4, 5, 6], [2, 3, 4, 6, 5])
    assert (new.block[3:], new.whole_plot[3:]) == (("Mon", "4"), ("3", "4"))


def test_appending_past_the_limit_is_refused():
    with pytest.raises(InputError, match="100000"):
        append_runs(STUDY, SHEET, Runs(np.zeros((99_997, 2))))


@pytest.mark.parametrize(("rule", "labels"), [("consecutive", "13214"), ("settings", "11212")])
def test_whole_plots_follow_the_hard_factor_in_run_order(rule, labels):
    study = study_of([*numeric(["H"], hard_to_change=True), *numeric(["S"])])
    sheet = project_of(study, [[-1, 0], [-1, 1], [1, 0], [-1, -1], [1, 1]]).worksheet
    sheet = replace(sheet, run_order=np.array([1, 4, 3, 2, 5]))
    assert derived_whole_plots(study, sheet, rule) == tuple(labels)
