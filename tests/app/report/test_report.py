"""Reports as files, and their pages."""

import base64
import os
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from studies import grid, numeric, project_of, qualitative, study_of

from factorwise.app.findings import Column, Section, Table
from factorwise.app.report.contents import Chapter, Report, compose
from factorwise.app.report.pages import BODY
from factorwise.app.report.parts import PARTS
from factorwise.app.report.report import write_plots, write_report
from factorwise.app.report.steps import finish
from factorwise.app.report.typesetting import typeset
from factorwise.core.designs.build import build_design
from factorwise.core.messages import InputError
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.saving import save_as
from factorwise.core.study.report_settings import ReportSettings

MARKUP = "<b>x</b> & {y}"


def only(project, *names):
    omitted = tuple(name for name in PARTS if name not in names)
    return replace(project, study=replace(project.study, report=ReportSettings(omitted=omitted)))


@pytest.fixture
def project():
    points = np.tile(grid(3), (2, 1))
    y = 20 + 4 * points[:, 0] + np.random.default_rng(1).normal(size=16).round(3)
    points[:, 2] = points[:, 2] > 0
    study = study_of([*numeric([MARKUP, "B"]), qualitative("Oven", "<i>gas", "coil")], title=MARKUP)
    made = project_of(study, points, y=y)
    sheet = replace(made.worksheet, included=np.arange(16) != 4, notes=("<script>spilt",) * 16)
    return replace(made, worksheet=sheet)


class Recorder(QPainter):
    """Keeps each text with the place where it is written."""

    def drawText(self, at, text):
        self.written.append((text, self.transform().map(at), self.fontMetrics().horizontalAdvance(text)))


def written_pages(*sections):
    pages = finish(typeset(Report("Title", "", (Chapter("Chapter", sections),))))
    image, found = QImage(1, 1, QImage.Format.Format_RGB32), []
    for index in range(len(pages)):
        with Recorder(image) as painter:
            painter.written = []
            pages.paint(painter, index)
            *body, _, number = painter.written
        assert number[0] == f"{index + 1} / {len(pages)}"
        assert all(at.y() <= BODY.bottom() and at.x() + width <= BODY.right() + 1 for _, at, width in body)
        found.append([text for text, _, _ in body])
    return found


def test_html_is_whole_self_contained_and_keeps_text_as_text(project, tmp_path):
    write_report(project, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall("<h2>(.*)</h2>", page)[1:] == [str(part.title) for part in PARTS.values()]
    assert "&lt;b&gt;x&lt;/b&gt; &amp; {y}" in page and not re.search("<(b|i|script)>", page)
    assert "Run 5 is excluded" in page and repr(float(project.worksheet.results["y"][0])) in page
    sources = re.findall('(?:src|href)="([^#].*?)"', page)
    assert len(sources) > 15
    for source in sources:
        picture = ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")))
        assert picture.findall(".//{*}text") and not picture.findall(".//{*}image")


def test_a_part_with_nothing_to_show_says_why(project, tmp_path):
    empty = replace(project, worksheet=replace(project.worksheet, results={}))
    write_report(only(empty, "effects", "fit"), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("<p>y has results for fewer than two") == 2 and "Worksheet</h2>" not in page


def test_a_pdf_of_vectors_is_written_without_a_display(project, tmp_path):
    save_as(only(project, "worksheet", "effects"), tmp_path / "study.factorwise")
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name[:3] != "QT_"}
    words = ["analyze", tmp_path / "study.factorwise", "--report", tmp_path / "report.pdf"]
    subprocess.run([sys.executable, "-m", "factorwise", *words], env=bare, check=True, capture_output=True)
    content = (tmp_path / "report.pdf").read_bytes()
    assert content.startswith(b"%PDF") and b"/FontFile" in content and b"/Subtype /Image" not in content


def test_plots_go_to_a_folder_under_safe_names(project, tmp_path):
    write_plots(only(project, "effects"), tmp_path / "plots")
    assert sorted(path.name for path in (tmp_path / "plots").iterdir()) == [
        f"{name}.{ending}" for name in ("01-half-normal-y", "02-lenth-y") for ending in ("png", "svg")
    ]


def test_refusals_name_the_cause_and_write_nothing(project, tmp_path):
    misspelt = replace(project, study=replace(project.study, report=ReportSettings(omitted=("efects",))))
    for faulty, name, cause in [
        (project, "report.doc", r"\.html or \.pdf"),
        (misspelt, "report.pdf", "Did you mean 'effects'"),
        (only(project), "report.pdf", "no sections"),
        (only(project, "study"), "nowhere/report.pdf", "Could not write"),
    ]:
        with pytest.raises(InputError, match=cause):
            write_report(faulty, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_long_and_wide_table_loses_no_cell_and_repeats_its_header():
    columns = [Column(f"head{column}") for column in range(30)]
    rows = [[f"r{row}c{column}" for column in range(30)] for row in range(130)]
    pages = written_pages(Section("", tables=[Table("", columns, rows)]))
    texts = [text for page in pages for text in page]
    assert all(texts.count(cell) == 1 for row in rows for cell in row[1:]) and texts.count("r0c0") > 2
    for page in pages:
        assert {f"head{text.partition('c')[2]}" for text in page if text[0] == "r"} <= set(page)


def test_a_heading_stays_with_its_table_and_long_text_wraps():
    table = Table("", [Column("head")], [["cell"]] * 3)
    sections = [Section(f"heading{at}", "word " * 7 * at + "w" * 150, tables=[table]) for at in range(30)]
    pages = written_pages(*sections)
    assert len(pages) > 3 and all(page[-1] == "cell" for page in pages)


def test_an_endless_worksheet_is_cut_and_says_so():
    project = only(project_of(study_of(numeric(2)), np.tile(grid(2), (3000, 1))), "worksheet")
    (table,) = finish(compose(project, {})).chapters[0].sections[0].tables
    assert len(table.rows) == 10_000 and "first 10000 of 12000" in table.caption


def test_the_report_opens_with_the_findings_and_shows_no_backticks(tmp_path):
    goal = [{"name": "y", "goal": "maximize"}]
    design = {"type": "fractional-factorial", "runs": 8}
    project = project_from_design(
        build_design(study_of(numeric(["Oil temp", *"BCD"]), responses=goal, design=design))
    )
    y = 3 * project.worksheet.settings[:, 0] + np.random.default_rng(1).normal(0, 0.1, 8)
    project = replace(project, worksheet=replace(project.worksheet, results={"y": np.append(y[:7], np.nan)}))
    write_report(only(project, "design", "worksheet", "exclusions", "optimise"), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall("<dt>(.*?)</dt>", page) == ["Best settings", "Design", "Worksheet"]
    assert "Results are missing in 1 run of 8." in page and "D = Oil temp*B*C" in page and "`" not in page
