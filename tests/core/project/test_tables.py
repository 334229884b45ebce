"""One small table, saved in the ways that people save it. The expected values are those written here."""

import datetime
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from projects import NAN
from studies import numeric, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.project.grid import TableOptions
from factorwise.core.project.importing import read_columns, worksheet_of
from factorwise.core.project.loading import worksheet_from_frame
from factorwise.core.project.sources import read_grid, table_of

STUDY = study_of(
    [{"name": "Température", "low": 20, "high": 80, "unit": "°C"}, qualitative("Oven", "gas", "NA")],
    responses=[{"name": "Yield", "unit": "%"}],
)
HEADER = "Température,Oven,Yield\n"
BODY = "20,gas,1234.5\n80,gas,-0.25\n20,NA,\n80,NA,987.125\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: EUROPEAN.encode(name) for name in ("cp1252", "mac-roman", "cp850")},
    "stray byte": CLEAN.encode() + b"Dried at 60 \xb0C\n",
    "separator hint": "sep=;\r\n" + EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "spaces": CLEAN.replace(",\n", ",NA\n").replace(",", " "),
    "columns of spaces": EUROPEAN.replace(";\n", ";-\n").replace(";", "    ").replace("Yield", "Yield (%)"),
    "markdown": "".join(
        f"| {line.replace(',', ' | ')} |\n" for line in [HEADER[:-1], "---,---,---", *BODY.split()]
    ),
    "quoted and padded": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.split()),
    "titles": "Trial, 3 March\nOperator,Yield\nBatch,12,3\n\n" + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,,,\n" for line in CLEAN.split()),
    "units row": HEADER + "[deg C],-,[%]\n" + BODY,
    "units row of dashes": HEADER + "-,,-\n" + BODY,
    "units in the header": "Température (°C),Oven,Yield / %\n" + BODY,
    "units in the cells": CLEAN.replace("0,", "0 °C,").replace("5\n", "5%\n"),
    "letter case": CLEAN.swapcase(),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "signs": HEADER + "-,-,1234.5\n+,-,-0.25\n−,+,\n'+,'+,987.125\n",
    "words for missing": CLEAN.replace(",\n", ",#N/A\n"),
    "thousands": EUROPEAN.replace("1234", "1.234"),
    "short row": CLEAN.replace(",\n", "\n"),
    "totals and footnote": CLEAN + "Mean,,740.5\n\nExported by the balance\n",
    "comments and a second header": CLEAN.replace("20,NA", "# after lunch\n" + HEADER + "20,NA"),
    "numbered by pandas": "," + HEADER + "".join(f"{n},{line}\n" for n, line in enumerate(BODY.split())),
}


@pytest.fixture
def read(tmp_path):
    def reading(content, study=STUDY, **options):
        path = content if isinstance(content, Path) else tmp_path / "table.csv"
        if path is not content:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        chosen = TableOptions(**options)
        columns = read_columns(study, table_of(read_grid(path, study, chosen), study, chosen), chosen)
        sheet, notes = worksheet_of(study, columns, chosen, needs_results=True)
        return sheet, " ".join(map(str, notes))

    return reading


def check(sheet):
    assert sheet.settings.tolist() == [[20, 0], [80, 0], [20, 1], [80, 1]]
    np.testing.assert_equal(sheet.results["Yield"], [1234.5, -0.25, NAN, 987.125])


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_runs(read, way):
    check(read(SAVED[way])[0])


@pytest.mark.parametrize("name", ["trial.xls", "trial.ods"])
def test_other_workbook_formats(read, name):
    """The files were written with xlwt and odfpy."""
    check(read(Path(__file__).parent / "files" / name)[0])


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Runs")
    for row in rows:
        sheet.append(row)
    book.save(path)
    return book


ROWS = [
    ["Température", "Oven", "Yield"],
    [20, "gas", "1 234,5"],
    [80, None, -0.25],
    [20, "NA"],
    ["80", "NA", 987.125],
]


def test_a_workbook_with_a_cover_sheet_merged_cells_and_numbers_as_text(read, tmp_path):
    book = workbook(tmp_path / "wrong ending.csv", ROWS)
    book["Runs"].merge_cells("B2:B3")
    book.save(tmp_path / "wrong ending.csv")
    sheet, notes = read(tmp_path / "wrong ending.csv")
    check(sheet)
    assert "'Runs'" in notes


@pytest.mark.parametrize(
    ("cell", "message"),
    [(datetime.date(2024, 5, 1), "line 2, column Yield: '2024-05-01'"), ("=1+1", "formula")],
)
def test_a_date_or_an_uncalculated_formula_is_not_taken_for_a_result(read, tmp_path, cell, message):
    workbook(tmp_path / "a.xlsx", [ROWS[0], [20, "gas", cell], [80, "gas", 1]])
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.xlsx")


def test_a_data_frame_is_read_like_a_file():
    frame = pd.DataFrame({"yield": [1234.5, -0.25, None, 987.125], "Température": [20, 80] * 2})
    check(worksheet_from_frame(STUDY, frame.assign(Oven=["gas", "gas", "NA", "NA"])))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Давление", "cp1251"), ("Ciśnienie", "cp1250"), ("温度", "cp932")]
)
def test_the_studys_names_tell_the_code_page(read, name, encoding):
    assert encoding in read(f"{name},y\n1,2\n".encode(encoding), study_of(numeric([name])))[1]


def yields(separator, *cells):
    return "\n".join(
        separator.join(row) for row in [HEADER[:-1].split(","), *(("20", "gas", c) for c in cells)]
    )


@pytest.mark.parametrize(
    ("table", "first"),
    [
        (yields(",", "1.234", "5"), 1.234),
        (yields(";", "1,234", "5,5"), 1.234),
        (yields(";", "1.234", "5.5"), 1.234),
        (yields(";", "1.234", "987,5"), 1234),
        (yields(",", '"1,234"', "987.5"), 1234),
        (yields(";", "1,234").replace("20", "20,5"), 1.234),
    ],
)
def test_other_cells_settle_a_mark_before_three_digits(read, table, first):
    assert read(table)[0].results["Yield"][0] == first


@pytest.mark.parametrize(
    "table",
    [
        yields(";", "1,234"),
        yields(";", "1.234"),
        yields(",", '"1,234"'),
        yields("\t", "1,234", "1.5"),
        yields("\t", "1.234", "987"),
    ],
)
def test_a_mark_that_nothing_settles_is_asked_about(read, table):
    with pytest.raises(
        InputError, match=r"line 2, column Yield: '1.234' could mean 1\.234 or 1234"
    ) as refusal:
        read(table)
    assert refusal.value.place == ("decimal",)
    assert {read(table, decimal=mark)[0].results["Yield"][0] for mark in ".,"} == {1.234, 1234}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (CLEAN.replace("1234", "1O34"), "line 2, column Yield: '1O34.5'"),
        (CLEAN.replace("987.125", "<0.1"), "line 5, column Yield: '<0.1'"),
        (HEADER + "2O,gas,failed\n" + BODY, "line 2"),
        (CLEAN + "8O,,\n", "line 6"),
        (CLEAN.replace("80,gas", "80,gass"), "line 3, column Oven.*Did you mean 'gas'"),
        (CLEAN.replace("80,gas", ",gas"), "line 3, column Température: The setting is missing"),
        (CLEAN.replace(".", ","), "line 2 has 4 cells, but the header has 3"),
        (CLEAN.replace(",", " "), "line 4 has 2 cells"),
        (CLEAN.replace("80,gas", '80,"gas'), "line 3: a quotation mark"),
        (CLEAN.replace("Yield", "Yeild"), "no column 'Yield'.*Yeild"),
        (CLEAN.replace("ure", "ure (°F)"), "is in °F, but the study has Température in °C"),
        ("Température,Oven,Yield,Yield\n20,gas,1,2\n", "two columns for Yield"),
        ("Exp No," + HEADER + "1,20,gas,1\n1,80,gas,2\n", "line 3, column Exp No: 1 is used twice"),
        ("Run Order," + HEADER + "1.5,20,gas,1\n", "whole number"),
        ("Incl/Excl," + HEADER + "maybe,20,gas,1\n", "neither Incl nor Excl"),
        ("Block," + HEADER + "1,20,gas,1\n,80,gas,2\n", "line 3, column Block"),
        (HEADER, "no rows"),
        ("\n\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1", "is not text"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_with_the_place(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_table_past_the_limits_is_refused(read, tmp_path):
    with pytest.raises(InputError, match="more than 100000 rows"):
        read(HEADER + "20,gas,1\n" * 100_001)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(100_000_001))
    book = workbook(tmp_path / "far.xlsx", ROWS)
    book["Runs"]["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    for name in ("big.xlsx", "far.xlsx"):
        with pytest.raises(InputError, match="100 MB"):
            read(tmp_path / name)


def test_bookkeeping_and_other_columns_are_kept(read):
    sheet, _ = read(
        "exp_no,INCL/EXCL,Day,Lot," + HEADER + "7,excl,Mon,007,,gas,1\n,,mon,8,80,gas,2\n",
        roles={"day": "Block"},
    )
    assert (sheet.exp_no.tolist(), sheet.included.tolist()) == ([7, 8], [False, True])
    assert (sheet.block, sheet.extras) == (("Mon", "Mon"), {"Lot": ("007", "8")})


def test_the_swedish_windows_words_for_included_runs_are_read(read):
    sheet, _ = read("Incl/Excl," + HEADER + "Inkl,20,gas,1\nExkl,80,gas,2\n")
    assert sheet.included.tolist() == [True, False]


def test_names_that_differ_only_in_case_stay_apart(read):
    assert read("t,T,y\n1,-1,5\n", study_of(numeric(["T", "t"])))[0].settings.tolist() == [[-1, 1]]


def test_whole_plots_are_named_or_else_derived(read):
    study = replace(STUDY, factors=(STUDY.factors[0], replace(STUDY.factors[1], hard_to_change=True)))
    sheet, notes = read(CLEAN, study)
    assert sheet.whole_plot == ("1", "1", "2", "2") and "derived" in notes
    assert read(CLEAN, study, whole_plots="none")[0].whole_plot is None
    assert read(SAVED["numbered by pandas"], study, roles={"Column 1": "Whole Plot"})[0].whole_plot == tuple(
        "0123"
    )


def test_a_factors_range_settles_a_mark_before_three_digits(read):
    sheet, notes = read(
        "Speed;y\n1.000;5.125\n2.500;7\n", study_of([{"name": "Speed", "low": 1, "high": 2.5}])
    )
    assert (sheet.settings[1, 0], sheet.results["y"][0], notes) == (2.5, 5.125, "")
    sheet, notes = read(
        "Speed;y\n1.000;5\n2.500;7\n", study_of([{"name": "Speed", "low": 1000, "high": 2500}])
    )
    assert sheet.settings[1, 0] == 2500 and "'1.000' was read as 1000" in notes


def test_coded_settings_are_pointed_out(read):
    assert "coded" in read(HEADER + "-1,gas,1\n1,gas,2\n")[1]
