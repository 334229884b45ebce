from dataclasses import fields

import numpy as np
import pytest
from driving import choose, click, settle, type_into
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from studies import numeric, qualitative, study_of
from wizard_driving import click_cell, field, fill_row, finish, go_next, go_to, open_wizard, paste_at

from factorwise.app.files.preview_dialog import PreviewDialog
from factorwise.app.widgets import dialogs
from factorwise.app.wizard.runs_dialog import RunsDialog
from factorwise.core.study.design_settings import DesignSettings


@pytest.fixture
def wizard(qtbot):
    wizard = open_wizard(qtbot, study_of([*numeric(2), qualitative("Q", "a", "b")]))
    click(go_to(qtbot, wizard, "algorithm").advanced.button)
    return wizard


def opened(qtbot, wizard, button):
    click(button)
    settle(qtbot, wizard)
    dialog = next(each for each in wizard.findChildren(RunsDialog) if each.isVisible())
    qtbot.waitUntil(dialog.isActiveWindow)
    return dialog


@pytest.fixture
def import_text(monkeypatch, tmp_path):
    """Import a file with this text through the real preview, and return what the preview remarked."""

    def work(dialog, text):
        remarks = []

        def confirm():
            preview = QApplication.activeModalWidget()
            assert isinstance(preview, PreviewDialog)
            remarks.append(preview.notes.text())
            click(preview, "Import" if preview.import_button.isEnabled() else "Cancel")

        (tmp_path / "runs.csv").write_text(text)
        monkeypatch.setattr(dialogs, "choose_file_to_open", lambda *_: tmp_path / "runs.csv")
        QTimer.singleShot(0, confirm)
        click(dialog, "Import…")
        return remarks[0]

    return work


def test_every_design_key_has_a_control(qtbot, wizard):
    pages = [wizard.page, go_to(qtbot, wizard, "objective")]
    offered = {name for page in pages for form in page.forms for name in form.settings}
    elsewhere = {"type", "effect_size", "run_cost", "change_cost"}
    assert {each.name for each in fields(DesignSettings)} - offered == elsewhere


def test_the_search_is_set_by_pointing(wizard):
    choose(field(wizard, "algorithm"), "kl-exchange")
    typed = {"runs": 10, "span": 1, "k": 2, "l": 3, "repetitions": 4, "time_limit": 0.5, "seed": 7}
    chosen = {"start": "random", "balance": "Q", "effort": "thorough"}
    for key, value in typed.items():
        type_into(field(wizard, key), str(value))
    for key, value in chosen.items():
        choose(field(wizard, key), value)
    click(field(wizard, "duplicates"))
    click(field(wizard, "refine"))
    expected = DesignSettings(algorithm="kl-exchange", duplicates=False, refine=True, **typed, **chosen)
    assert wizard.draft.study.design == expected


def test_a_criterion_brings_its_advice_and_keys(qtbot, wizard):
    form = wizard.page.forms[0]
    assert not field(wizard, "bias_ratio").isVisible()
    choose(field(wizard, "criterion"), "J")
    assert "doubt the model" in form.lines["criterion"].text()
    choose(field(wizard, "bias_ratio"), float)
    type_into(form.settings["bias_ratio"].control.amount.number, "0.25")
    assert wizard.draft.study.design.bias_ratio == 0.25
    choose(field(wizard, "algorithm"), "fedorov")
    assert go_next(qtbot, wizard) == "algorithm"
    assert "serves only" in wizard.page.forms[1].lines["algorithm"].text()


def test_too_few_runs_are_explained_and_an_empty_field_gets_the_suggestion(qtbot, wizard):
    runs = field(wizard, "runs")
    suggested = runs.text()
    type_into(runs, "3")
    assert go_next(qtbot, wizard) == "algorithm"
    assert "at least 4 runs" in wizard.page.forms[0].lines["runs"].text()
    assert runs.text() == "3"
    type_into(runs, "")
    settle(qtbot, wizard)
    assert runs.text() == suggested


def test_inclusions_are_pasted_mended_and_kept_with_their_results(qtbot, wizard):
    dialog = opened(qtbot, wizard, wizard.page.inclusions_button)
    paste_at(dialog.panel, 0, "A", "y\tA\tB\tQ\n7.5\t0.3\t0.1\tA\n\t-1\t\tc\n")
    click(dialog, "OK")
    assert "no setting of B" in dialog.panel.notice.text()
    fill_row(dialog.panel, 1, B=0.2)
    assert "'c' is not one of the choices" in dialog.panel.notice.text()
    fill_row(dialog.panel, 1, Q="b")
    click(dialog, "OK")
    sheet = finish(qtbot, wizard).worksheet
    np.testing.assert_array_equal(sheet.settings[:2], [[0.3, 0.1, 0], [-1, 0.2, 1]])
    np.testing.assert_array_equal(sheet.results["y"][:2], [7.5, np.nan])


def test_inclusions_are_imported_with_their_results(qtbot, wizard, import_text):
    dialog = opened(qtbot, wizard, wizard.page.inclusions_button)
    import_text(dialog, "A,B,Q,y,Incl/Excl\n0.3,0.1,a,7.5,Incl\n0,0,a,99,Excl\n-1,0.2,b,NA,Incl\n")
    click(dialog, "OK")
    made = ({"A": 0.3, "B": 0.1, "Q": "a", "y": 7.5}, {"A": -1, "B": 0.2, "Q": "b"})
    assert wizard.draft.study.design.inclusions == made


def test_results_pasted_with_gaps_stay_on_their_runs(qtbot, wizard):
    dialog = opened(qtbot, wizard, wizard.page.inclusions_button)
    paste_at(dialog.panel, 0, "A", "0\t0\ta\n1\t0\ta\n\n0\t1\tb\n1\t1\tb\n")
    paste_at(dialog.panel, 0, "y", "\n5\n\n7\n\n")
    assert [run.get("y") for run in dialog.runs] == [None, 5, None, 7]
    click(dialog, "OK")


def test_candidates_are_viewed_edited_imported_and_reset(qtbot, wizard, monkeypatch, import_text):
    page = wizard.page
    dialog = opened(qtbot, wizard, page.candidates_button)
    assert len(dialog.runs) == 8
    click(dialog, "OK")
    assert wizard.draft.study.design.candidates is None
    dialog = opened(qtbot, wizard, page.candidates_button)
    click_cell(dialog.panel, 0, "A")
    click(dialog, "Remove rows")
    monkeypatch.setattr(dialogs, "ask", lambda *_: "add")
    assert "No column" not in import_text(dialog, "q;b;a\nb;-0,5;0\nb;0;0\na;0,25;1\nA;0,5;0,5\n")
    click(dialog, "OK")
    candidates = wizard.draft.study.design.candidates
    assert (len(candidates), candidates[-1]) == (11, {"A": 0.5, "B": 0.5, "Q": "a"})
    click(page.default_button)
    assert wizard.draft.study.design.candidates is None


def test_candidates_that_lack_a_factor_are_brought_into_view(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(2), design={"candidates": [{"A": -1}, {"A": 1}]}))
    line = go_to(qtbot, wizard, "algorithm").forms[1].lines["candidates"]
    assert line.isVisible()
    assert "no setting of B" in line.text()
