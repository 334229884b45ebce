"""Whole jobs, by clicks and keys. The results come from known formulas plus seeded noise."""

import numpy as np
import pytest
from driving import choose, click, settle, type_into
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel
from window_driving import each_tab, go_to_view, shortcut, type_results, visible, visible_plots
from wizard_driving import choose_family, field, fill_factors, fill_responses, finish, go_to

from factorwise.app.plots.export import figure_csv
from factorwise.app.plots.export_dialog import ExportDialog
from factorwise.app.results.next_runs.dialog import NextRunsDialog
from factorwise.app.widgets.result_table import ResultTable

FACTORS = [
    {"name": "Heat", "low": 100, "high": 200},
    {"name": "Time", "low": 10, "high": 30},
    {"name": "Stir", "low": 0, "high": 2},
]


def begin(qtbot, window, factors, family, **response):
    click(window, "New design")
    wizard = window.wizard
    fill_factors(wizard, factors)
    go_to(qtbot, wizard, "responses")
    fill_responses(wizard, [{"name": "Yield", **response}])
    go_to(qtbot, wizard, "objective")
    choose_family(qtbot, wizard, family)
    return wizard


def sentences(view):
    return " ".join(label.text() for label in visible(view, QLabel) if label.property("role") == "finding")


def test_from_an_empty_wizard_to_an_exported_plot_and_back_tomorrow(qtbot, open_window, answers, tmp_path):
    window, noise = open_window(), np.random.default_rng(1)
    wizard = begin(qtbot, window, [*FACTORS, {"name": "Salt", "low": 1, "high": 3}], "optimal")
    go_to(qtbot, wizard, "algorithm")
    type_into(field(wizard, "runs"), "17")
    finish(qtbot, wizard)
    type_results(qtbot, window, lambda heat, time, *_: 0.1 * heat - 0.3 * time + noise.normal(0, 0.2))

    effects = go_to_view(qtbot, window, "effects")
    finding = sentences(effects)
    assert "Heat and Time" in finding or "Heat, Time" in finding
    half_normal = visible_plots(effects)[0]
    plotted = figure_csv(half_normal.figure)
    click(half_normal.export_button)
    dialog = half_normal.findChild(ExportDialog)
    choose(dialog.options.format, "svg")
    answers["file"] = "effects.svg"
    click(dialog.save_button)
    assert ">Heat<" in (tmp_path / "effects.svg").read_text("utf-8")

    answers["file"] = "trial.factorwise"
    click(window, "Save")
    entered = window.document.project.worksheet
    assert not window.isWindowModified() and window.close()

    tomorrow = open_window()
    click(tomorrow, "trial")
    found = tomorrow.document.project.worksheet
    assert np.isfinite(found.results["Yield"]).all()
    assert np.array_equal(found.results["Yield"], entered.results["Yield"])
    assert np.array_equal(found.settings, entered.settings)
    effects = go_to_view(qtbot, tomorrow, "effects")
    assert sentences(effects) == finding and figure_csv(visible_plots(effects)[0].figure) == plotted


def test_from_the_tick_box_to_the_variance_components(qtbot, window):
    wizard = begin(qtbot, window, [FACTORS[0] | {"hard_to_change": True}, *FACTORS[1:]], "optimal")
    sheet = finish(qtbot, wizard).worksheet
    plots = sheet.runs().whole_plot
    assert all(np.ptp(sheet.settings[plots == plot, 0]) == 0 for plot in set(plots))
    noise = np.random.default_rng(2)
    errors = iter(
        (noise.normal(0, 3, plots.max() + 1)[plots] + noise.normal(0, 0.1, len(plots)))[
            go_to_view(qtbot, window, "worksheet").model.order
        ]
    )
    type_results(qtbot, window, lambda heat, time, stir: 0.1 * heat + time + next(errors))

    fit = go_to_view(qtbot, window, "fit")
    tables = {
        each.table.title: each.table for _ in each_tab(qtbot, fit) for each in visible(fit, ResultTable)
    }
    between, within = (row[1] for row in tables["Variance components"].rows[:2])
    assert between > 0.3 and within == pytest.approx(0.01, abs=0.025)


def test_from_screening_through_added_runs_to_the_optimum_and_a_report(qtbot, window, answers, tmp_path):
    noise = np.random.default_rng(3)

    def result(heat, time, stir):
        hill = 8 * ((heat - 165) / 50) ** 2 + 5 * ((time - 16) / 10) ** 2 + 6 * (stir - 1.2) ** 2
        return 90 - hill + noise.normal(0, 0.02)

    screening = finish(qtbot, begin(qtbot, window, FACTORS, "full-factorial", goal="maximize")).worksheet
    type_results(qtbot, window, result)
    first_results = window.document.project.worksheet.results["Yield"]

    click(window, "Next runs")
    dialog = window.findChild(NextRunsDialog)
    qtbot.waitUntil(dialog.add_button.isEnabled, timeout=60_000)
    choose(dialog.form.kind, "star")
    qtbot.waitUntil(dialog.add_button.isEnabled, timeout=60_000)
    click(dialog.add_button)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    type_results(qtbot, window, result, first_row=len(screening))
    assert np.array_equal(window.document.project.worksheet.results["Yield"][: len(screening)], first_results)

    optimise = go_to_view(qtbot, window, "optimise")
    assert optimise.decision.optimum.best.point == pytest.approx([165, 16, 1.2], rel=0.02)

    shortcut(Qt.Key.Key_7)
    report = window.workspace.view("report")
    settle(qtbot, window)
    answers["file"] = "report.html"
    click(report.buttons[0])
    qtbot.waitUntil((tmp_path / "report.html").exists, timeout=60_000)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Best settings" in page and page.count("data:image/svg") > 10
