"""Existing data gets a study, and a sheet filled in elsewhere finds its runs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from projects import NAN, cake

from factorwise.app.places import RESOURCES
from factorwise.core.project.grid import TableOptions
from factorwise.core.project.merging import merged
from factorwise.core.project.preview import Request, preview_of
from factorwise.core.project.sources import Pasted

STUDY, SHEET = cake().study, cake().worksheet


def previewed(text, roles=None, **request):
    source = Pasted("table", text) if isinstance(text, str) else text
    return preview_of(
        Request(source=source, options=TableOptions(roles=roles or {}, exclude_unset=True), **request)
    )


@pytest.mark.parametrize(
    ("name", "factors"),
    [("semiconductor", "A B C D E"), ("hald", "x1 x2 x3 x4"), ("dsd_split_plot", "H1 H2 S1 S2 S3 S4 S5 S6")],
)
def test_published_experiments_get_their_own_factors(name, factors):
    study = previewed(RESOURCES / "examples" / f"{name}.csv").result.study
    assert (study.factor_names, study.result_columns) == (tuple(factors.split()), ("y",))
    assert not study.mixture_indices


def test_types_units_and_responses_are_proposed():
    rows = [
        f"{n + 1};{60 + n % 2 * 20};{['NA', 'Pd'][n // 4]};{'-+'[n // 2 % 2]};{n * n},5;{9 - n},25;x{n}"
        for n in range(8)
    ]
    project = previewed("\n".join(["Trial;Temp [°C];Metal;Stir;Yield (%);Purity;Remark", *rows])).result
    temp, metal, stir = project.study.factors
    assert (temp.name, temp.unit, temp.low, temp.high) == ("Temp", "°C", 60, 80)
    assert (metal.labels, stir.low, stir.high) == (("NA", "Pd"), -1, 1)
    assert [each.title for each in project.study.responses] == ["Yield (%)", "Purity"]
    assert list(project.worksheet.extras) == ["Trial", "Remark"]


@pytest.mark.parametrize(("order", "responses"), [("yAB", "y"), ("ABys", "ys"), ("xAy", "y")])
def test_responses_are_found_first_last_or_as_scores(order, responses):
    cells = {"A": "11221122", "B": "12121212", "x": "31425867", "y": "92837461", "s": "12232213"}
    text = "\n".join(map(",".join, zip(*(name + cells[name] for name in order), strict=True)))
    assert previewed(text).result.study.result_columns == tuple(responses)


def test_parts_with_a_constant_sum_are_a_mixture():
    study = previewed(
        "a,b,c,y\n100,0,0,1\n0,100,0,2\n0,0,100,4\n50,50,0,3\n0,50,50,7\n20,30,50,9\n"
    ).result.study
    assert (study.mixture_indices, study.mixture_total) == ((0, 1, 2), 100)


def test_the_proposal_can_be_corrected_and_a_run_without_setting_is_excluded():
    text = "Day,A,B,y\n1,1,5,2.5\n1,2,6,3.5\n2,1,,4.5\n2,2,5,1.5\n"
    project = previewed(text, {"Day": "Whole Plot", "A": "qualitative", "B": "quantitative"}).result
    assert (project.worksheet.whole_plot, project.study.factors[0].labels) == (tuple("1122"), ("1", "2"))
    assert project.worksheet.included.tolist() == [True, True, False, True]


def test_a_table_without_a_header_loses_no_run():
    assert previewed("1,5,2.5\n2,5,3.5\n1,6,4.5\n2,6,1.5\n").runs == 4


def merge_of(text):
    return previewed(text, study=STUDY, worksheet=SHEET).result


@pytest.mark.parametrize(
    "text",
    [
        "Taste,Exp No\n7,4\n,1\n5,2\n",
        "Exp Name,Taste\nN4,7\nN2,5\n",
        "Oven,Flour,Taste\nelectric,400,7\ngas,400.0000000001,5\ngas,200,3.5\n",
    ],
)
def test_results_land_on_their_runs_and_an_empty_cell_erases_nothing(text):
    merge = merge_of(text)
    assert not merge.conflicts and not merge.new_runs
    np.testing.assert_equal(
        merged(STUDY, SHEET, merge, [], add_runs=False).results["Taste"], [3.5, 5, NAN, 7]
    )


def test_conflicts_are_listed_and_stored_only_if_taken():
    merge = merge_of("Exp No,Flour,Taste,Incl/Excl\n2,395,5,Excl\n1,200,4,\n")
    assert {each.column: each.rows.tolist() for each in merge.conflicts} == {
        "Flour": [1],
        "Taste": [0],
        "Incl/Excl": [1],
    }
    kept, taken = (merged(STUDY, SHEET, merge, chosen, add_runs=False) for chosen in ([], merge.conflicts))
    assert (kept.results["Taste"][:2].tolist(), kept.settings[1, 0], kept.included[1]) == (
        [3.5, 5],
        400,
        True,
    )
    assert (taken.results["Taste"][:2].tolist(), taken.settings[1, 0], taken.included[1]) == (
        [4, 5],
        395,
        False,
    )


def test_unknown_runs_are_added_under_numbers_of_their_own():
    merge = merge_of("Exp No,Flour,Oven,Taste\n,300,gas,1\n5,250,electric,2\n")
    sheet = merged(STUDY, SHEET, merge, [], add_runs=True)
    assert (sheet.exp_no[4:].tolist(), sheet.exp_name[4:]) == ([6, 5], ("N6", "N5"))
    assert sheet.settings[4:].tolist() == [[300, 0], [250, 1]]


def test_results_without_anything_to_match_by_are_refused():
    assert "Exp No" in str(previewed("Taste\n1\n2\n", study=STUDY, worksheet=SHEET).problem)


_CELLS = st.sampled_from(
    [
        *"12+-0 \"'#",
        "",
        "",
        "1,5",
        "1.234",
        "NA",
        "gas",
        "Mean",
        "1e308",
        "Flour",
        "Oven",
        "Taste",
        "Exp No",
        "Block",
        "a (b)",
    ]
)


@settings(max_examples=150)
@given(st.lists(st.lists(_CELLS, min_size=2, max_size=4), max_size=7), st.sampled_from(",;\t "))
def test_any_text_gives_a_result_or_a_reason(rows, separator):
    text = "\n".join(map(separator.join, rows))
    for request in ({}, {"study": STUDY}, {"study": STUDY, "worksheet": SHEET}):
        preview = previewed(text, **request)
        assert (preview.result is None) != (preview.problem is None)
