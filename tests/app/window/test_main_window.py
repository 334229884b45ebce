import re
from pathlib import Path

import pytest
from driving import click, settle
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from window_driving import go_to_view, shortcut, visible_plots
from wizard_driving import fill_factors, finish, press, write

import factorwise.app
from factorwise.app.appearance import chosen_language
from factorwise.app.cli.main import main
from factorwise.app.examples import EXAMPLES
from factorwise.app.files.autosave import recovery_folder
from factorwise.app.language import tr
from factorwise.app.manual import manual_contents
from factorwise.app.preferences import preferences
from factorwise.app.theme import DARK, LIGHT


def trigger(window, text):
    next(
        action for action in window.findChildren(QAction) if action.text().replace("&", "") == text
    ).trigger()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_each_example_opens_from_the_start_page_on_a_result(qtbot, window, example):
    click(window, tr(example.title))
    settle(qtbot, window)
    assert visible_plots(window.workspace.view(example.view)) and not window.isWindowModified()


def test_closing_asks_about_unsaved_work_even_if_it_is_still_being_typed(qtbot, window, answers):
    window.open_example(EXAMPLES[0])
    go_to_view(qtbot, window, "worksheet").setFocus()
    write("12.5")
    answers["question"] = None
    assert not window.close() and window.isWindowModified()
    assert window.document.project.worksheet.results["y"][0] == 12.5
    shortcut(Qt.Key.Key_Z)
    assert window.document.project.worksheet.results["y"][0] == 7 and window.close()


def test_an_unfinished_design_is_not_dropped_unasked(window, answers):
    shortcut(Qt.Key.Key_N)
    fill_factors(window.wizard, [{"name": "Heat", "low": 1, "high": 2}])
    answers["question"] = None
    window.open_example(EXAMPLES[0])
    assert not window.close() and window.wizard.draft.study.factor_names == ("Heat",)
    answers["question"] = "discard"


def test_revising_keeps_the_results_and_can_be_undone(qtbot, window):
    window.open_example(EXAMPLES[0])
    before = window.document.project
    click(window, "Revise study")
    finish(qtbot, window.wizard)
    assert window.wizard is None
    assert window.document.project.worksheet.results["y"].tolist() == before.worksheet.results["y"].tolist()
    window.menus.undo.trigger()
    assert window.document.project is before


def test_f1_opens_the_manual_at_the_current_view(qtbot, window):
    window.open_example(EXAMPLES[0])
    press(Qt.Key.Key_F1)
    assert window.manual.page == "effects" and "Lenth" in window.manual.browser.toPlainText()


def test_every_help_page_exists():
    sources = " ".join(path.read_text("utf-8") for path in Path(factorwise.app.__path__[0]).rglob("*.py"))
    pages = set(re.findall(r'help_page = "([\w-]+)"', sources))
    assert len(pages) > 7 and pages <= set(manual_contents())


def test_the_theme_changes_at_once_and_reaches_the_plots(qtbot, window):
    window.open_example(EXAMPLES[0])
    settle(qtbot, window)
    for text, theme in (("Dark", DARK), ("Light", LIGHT)):
        trigger(window, text)
        qtbot.wait(1)
        assert visible_plots(window)[0].surface.scene.canvas.theme is theme


def test_the_window_size_is_remembered(open_window):
    first = open_window()
    first.resize(760, 600)
    first.close()
    assert type(first)().size() == first.size()


def test_the_language_is_the_systems_unless_one_is_chosen(window):
    assert [chosen_language(tags) for tags in (["de-AT"], ["fi-FI", "sv-FI"], ["fr"])] == ["de", "sv", "en"]
    trigger(window, "Svenska")
    assert preferences().value("language") == "sv" and chosen_language(["de"]) == "sv"


def test_with_no_display_the_command_says_so(monkeypatch, capsys):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2 and "no display" in capsys.readouterr().err


def test_a_misspelled_command_gets_a_hint(capsys):
    assert main(["analyse", "study.toml"]) == 2 and "Did you mean 'analyze'" in capsys.readouterr().err


def test_the_views_are_loaded_while_the_start_page_is_read(qtbot, window, monkeypatch):
    loaded = []
    monkeypatch.setattr("factorwise.app.preloading.import_module", loaded.append)
    monkeypatch.setattr("gc.freeze", lambda: loaded.append("done"))
    window.begin(None)
    qtbot.waitUntil(lambda: "done" in loaded)
    assert "factorwise.app.results.fit.view" in loaded


def test_the_wizards_study_is_offered_after_a_crash_but_not_after_cancel(qtbot, open_window, answers):
    crashed = open_window()
    shortcut(Qt.Key.Key_N)
    fill_factors(crashed.wizard, [{"name": "Heat", "low": 1, "high": 2}])
    qtbot.waitUntil(lambda: any(recovery_folder().rglob("*.factorwise")))
    crashed.files.draft_copy._session.release()  # as the death of its process would

    answers["question"] = "recover"
    window = open_window()
    window.files.offer_recovery()
    assert window.wizard.draft.study.factors == crashed.wizard.draft.study.factors
    assert len(list(recovery_folder().rglob("*.factorwise"))) == 1
    answers["question"] = "discard"
    click(window.wizard.cancel_button)
    assert not any(recovery_folder().rglob("*.factorwise"))
