"""The Report view, worked by clicks."""

from dataclasses import replace

import numpy as np
import pytest
from driving import click, settle, show
from studies import grid, numeric, project_of, study_of

from factorwise.app.report.view import ReportView
from factorwise.app.widgets import dialogs

OMITTED = ("design", "effect-methods", "fit", "predict", "optimise")


@pytest.fixture
def view(qtbot, document):
    study = study_of(numeric(3), title="Cake", report={"omitted": OMITTED})
    document.load(project_of(study, grid(3), y=np.random.default_rng(1).normal(size=8)))
    made = show(qtbot, ReportView(document))
    settle(qtbot, made)
    return made


def save(qtbot, monkeypatch, view, text, path):
    monkeypatch.setattr(dialogs, "choose_file_to_save", lambda *_: path)
    click(view, text)
    settle(qtbot, view)


def test_the_chosen_sections_are_kept_in_the_study_and_saved(qtbot, monkeypatch, view, document, tmp_path):
    click(view, "Effects")
    assert set(document.project.study.report.omitted) == {*OMITTED, "effects"}
    assert not view.calculating.is_running
    settle(qtbot, view)
    save(qtbot, monkeypatch, view, "Save as HTML…", tmp_path / "cake.html")
    page = (tmp_path / "cake.html").read_text("utf-8")
    assert "<h2>Worksheet" in page and "<h2>Effects" not in page and "cake.html" in view.notice.text()
    document.undo_stack.undo()
    assert view.boxes["effects"].isChecked()


def test_the_pdf_has_the_pages_of_the_preview(qtbot, monkeypatch, view, tmp_path):
    save(qtbot, monkeypatch, view, "Save as PDF…", tmp_path / "cake.pdf")
    assert (tmp_path / "cake.pdf").read_bytes().count(b"/Type /Page\n") == len(view.preview.pages) > 1


def test_an_outdated_report_cannot_be_saved(qtbot, monkeypatch, view, document, tmp_path):
    document.edit_worksheet("", replace(document.project.worksheet, results={"y": np.arange(8) + 0.4321}))
    assert not any(each.isEnabled() for each in view.buttons)
    settle(qtbot, view)
    save(qtbot, monkeypatch, view, "Save as HTML…", tmp_path / "cake.html")
    assert "7.4321" in (tmp_path / "cake.html").read_text("utf-8")


def test_cancelling_or_failing_leaves_no_file(qtbot, monkeypatch, view, tmp_path):
    monkeypatch.setattr(dialogs, "choose_file_to_save", lambda *_: tmp_path / "cake.pdf")
    click(view, "Save as PDF…")
    click(view, "Cancel")
    save(qtbot, monkeypatch, view, "Save as PDF…", tmp_path / "nowhere" / "cake.pdf")
    assert "Could not write" in view.notice.text() and not list(tmp_path.iterdir())


def test_exporting_plots_twice_overwrites_nothing(qtbot, monkeypatch, view, tmp_path):
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: tmp_path)
    for _ in range(2):
        click(view, "Export all plots…")
        settle(qtbot, view)
    assert sorted(path.parent.name for path in tmp_path.glob("*/01-*.png")) == [
        "Plots of Cake",
        "Plots of Cake 2",
    ]
