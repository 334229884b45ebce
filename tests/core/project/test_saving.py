import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from projects import NAN, assert_same_sheet, cake, projects
from studies import numeric, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.messages import InputError
from factorwise.core.project.changes import with_response
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.loading import load_project, load_study, open_project
from factorwise.core.project.project_file import FORMAT_VERSION
from factorwise.core.project.saving import save_as
from factorwise.core.study.responses import Response

FILES = Path(__file__).parent / "files"
FIRST_FORMAT = (FILES / "format_1.factorwise").read_text()
STUDY_TEXT = '[[factors]]\nname = "Größe"\nlow = 0\nhigh = 1\n[[responses]]\nname = "y"\n'


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_version_opens(version):
    project = open_project(FILES / f"format_{version}.factorwise")
    sheet, origin = project.worksheet, project.origin
    assert project.study.response("Taste").fit_terms == ("Flour",)
    assert (origin.study.design.seed, origin.efficiency_bound) == (7, 99.5)
    np.testing.assert_equal(sheet.results["Taste"], [3.5, NAN, 0.1 + 0.2, 6])
    assert (sheet.settings[3].tolist(), sheet.planned[3].tolist()) == ([395, 1], [400, 1])
    assert (sheet.exp_no[3], sheet.included[2], sheet.notes[2], sheet.extras["Lot"][0]) == (
        5,
        False,
        "=burnt",
        "007",
    )


def test_the_newest_format_is_what_is_written(tmp_path):
    path = FILES / f"format_{FORMAT_VERSION}.factorwise"
    save_as(open_project(path), tmp_path / "a.factorwise")
    written, kept = (
        json.loads(each.read_bytes()) | {"saved_by": ""} for each in (tmp_path / "a.factorwise", path)
    )
    assert written == kept


@pytest.mark.parametrize("ending", ["factorwise", "csv", "xlsx"])
@settings(max_examples=25)
@given(projects())
def test_a_worksheet_comes_back_unchanged(tmp_path, ending, project):
    save_as(project, tmp_path / "study.toml")
    save_as(project, tmp_path / f"a.{ending}")
    opened = load_project(tmp_path / "study.toml", tmp_path / f"a.{ending}", needs_results=True)
    assert opened.study == project.study
    assert_same_sheet(opened.worksheet, project.worksheet)


@given(projects())
def test_a_project_comes_back_unchanged(tmp_path, project):
    save_as(project, tmp_path / "a.factorwise")
    opened = open_project(tmp_path / "a.factorwise")
    assert opened.study == project.study
    assert_same_sheet(opened.worksheet, project.worksheet)


def test_results_that_no_response_claims_stay_in_sight(tmp_path):
    (tmp_path / "a.factorwise").write_text(FIRST_FORMAT.replace('"results": {"Taste"', '"results": {"Smell"'))
    assert open_project(tmp_path / "a.factorwise").worksheet.extras["Smell"][:2] == ("3.5", "")


def test_a_workbook_holds_text_as_text(tmp_path):
    save_as(open_project(FILES / "format_1.factorwise"), tmp_path / "a.xlsx")
    cells = {
        cell.value: cell.data_type
        for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active
        for cell in row
    }
    assert (cells["=burnt"], cells["007"], cells[395]) == ("s", "s", "n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIRST_FORMAT.replace('"format_version": 1', '"format_version": 99, "new": 1'), "newer"),
        *[
            (text, "a.factorwise is damaged")
            for text in (
                *("", "[]", "[" * 100_000, FIRST_FORMAT[:700]),
                FIRST_FORMAT.replace("3.5, null,", "3.5,"),
                FIRST_FORMAT.replace("3.5", '"3.5"'),
                FIRST_FORMAT.replace('395.0], "Oven": ["gas"', '395.0], "Oven": ["coal"'),
                FIRST_FORMAT.replace("[1, 2, 3, 5]", "[1, 2, 3, 3]"),
                FIRST_FORMAT.replace('"high": 400.0', '"high": 200.0'),
            )
        ],
    ],
    ids=lambda value: value[:12],
)
def test_a_damaged_or_newer_project_is_refused_untouched(tmp_path, text, message):
    path = tmp_path / "a.factorwise"
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        open_project(path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("owner", "step", "code"),
    [(os, "fsync", errno.ENOSPC), (Path, "open", errno.EROFS), (Path, "replace", errno.EACCES)],
)
def test_a_failed_save_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch, owner, step, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "a.factorwise"
    path.write_text("old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match=os.strerror(code)):
        patch.setattr(owner, step, fail)
        save_as(cake(), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize("name", ["a.doc", "nowhere/a.csv"])
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=name[-5:]):
        save_as(cake(), tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_file_in_any_encoding(tmp_path, encoding):
    (tmp_path / "s.toml").write_bytes(STUDY_TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_study(tmp_path / "s.toml").factor_names == ("Größe",)


def test_a_syntax_error_is_located(tmp_path):
    (tmp_path / "s.toml").write_text(STUDY_TEXT.replace("high = 1", "high = 1,5"), "utf-8")
    with pytest.raises(InputError, match=r"s\.toml, line 4 .*high = 1,5"):
        load_study(tmp_path / "s.toml")


@pytest.mark.parametrize("value", ["'old\\done.csv'", '[{"Größe" = 0.5, y = 2}]'])
def test_inclusions_come_from_a_table_beside_the_study_or_inline(tmp_path, value):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/done.csv").write_text("größe;y;Incl/Excl\n0,5;2;Incl\n1;3;Excl\n", "utf-8")
    (tmp_path / "s.toml").write_text(f"{STUDY_TEXT}[design]\ninclusions = {value}", "utf-8")
    assert load_study(tmp_path / "s.toml").design.inclusions == ({"Größe": 0.5, "y": 2},)


def test_an_exported_study_builds_the_same_design_after_later_choices(tmp_path):
    design = {"runs": 9, "seed": 5, "inclusions": [{"A": 0.25, "B": 1, "C": -1}]}
    project = project_from_design(build_design(study_of(numeric(3), "interaction", design=design)))
    later = with_response(project, Response(name="z", goal="maximize"))
    later = replace(later, study=replace(later.study, model=replace(later.study.model, type="linear")))
    save_as(later, tmp_path / "s.toml")
    exported = load_study(tmp_path / "s.toml")
    again = build_design(exported)
    np.testing.assert_equal([again.runs.points], [project.worksheet.settings])
    np.testing.assert_equal(again.run_order, project.worksheet.run_order)
    assert exported.response("z").goal == "maximize"
