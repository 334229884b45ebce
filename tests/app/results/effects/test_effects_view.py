"""The Effects view, worked by clicks. The figures are Kompothekras's (2013) for the semiconductor example."""

from dataclasses import replace

import numpy as np
import pytest
from driving import choose, click, click_in_plot, settle, show, type_into
from pytest import approx
from studies import grid, numeric, project_of, study_of

from factorwise.app.examples import EXAMPLES
from factorwise.app.findings import TermKey
from factorwise.app.plots.export import figure_svg
from factorwise.app.results.effects.comparison_panel import ComparisonPanel
from factorwise.app.results.effects.sections import method_sections, report_results, report_sections
from factorwise.app.results.effects.view import EffectsView


def semiconductor():
    project = next(example for example in EXAMPLES if example.name == "semiconductor").load()
    return replace(project, study=replace(project.study, model=replace(project.study.model, type="linear")))


@pytest.fixture
def view(qtbot, document):
    document.load(semiconductor())
    made = show(qtbot, EffectsView(document))
    settle(qtbot, made)
    return made


def series(plot, name):
    return next(each for each in plot.surface.scene.canvas.series if each.name == name)


def test_it_opens_with_the_finding_and_both_plots(view):
    page = view.pages[0]
    assert page.sentence.text().startswith("4 effects on y stand out from the noise: B, A, C, A*B.")
    half_normal, lenth = page.plots
    assert {note.text for note in half_normal.surface.scene.canvas.annotations} == {"A", "B", "C", "A*B"}
    assert [abs(series(lenth, name).y[0]) for name in ("±ME", "±SME")] == approx([1.456, 2.769], abs=0.002)
    assert page.tables[0].table.rows[0][:3] == ["B", "✓", approx(33.9375)]


def test_a_click_puts_an_effect_in_and_takes_it_out(view, document):
    plot, key = view.pages[0].plots[0], TermKey("A*B")
    click_in_plot(plot, key)
    assert document.project.study.response("y").fit_terms == (*"ABCDE", "A*B")
    assert key in series(plot, "In the model").keys and "A*B" in view.model_line.text()
    assert not view.job.is_running and document.selection == {key}
    click_in_plot(view.pages[0].plots[1], key)
    assert key not in series(plot, "In the model").keys
    document.undo_stack.undo()
    assert key in series(plot, "In the model").keys


def test_one_button_fits_the_active_effects(qtbot, view, document):
    with qtbot.waitSignal(view.wants_view) as wanted:
        click(view, "Fit the active effects")
    assert wanted.args == ["fit"] and document.project.study.response("y").fit_terms == (*"ABC", "A*B")


def test_it_follows_the_worksheet(qtbot, view, document):
    sheet = document.project.worksheet
    document.edit_worksheet("", replace(sheet, results={"y": np.full(32, np.nan)}))
    settle(qtbot, view)
    assert view.placeholder.isVisible() and "Enter more" in view.placeholder.text()
    document.edit_worksheet("", replace(sheet, results={"y": sheet.results["y"] - 30 * sheet.settings[:, 4]}))
    settle(qtbot, view)
    assert "E lowers y by 59.56" in view.pages[0].sentence.text()


def test_the_error_rate_is_kept_in_the_study(qtbot, view, document):
    choose(view.error_rate, "individual")
    type_into(view.percent, "20")
    settle(qtbot, view)
    analysis = document.project.study.analysis
    assert (analysis.error_rate, analysis.alpha) == ("individual", 0.2)
    assert "20% for each effect" in view.pages[0].tables[0].table.caption


def test_every_method_has_its_plot(view):
    view.tabs.setCurrentIndex(1)
    names = [plot.figure.name.removesuffix("-y") for plot in view.pages[1].plots]
    assert names == ["daniel", "daniel-remaining", "lenth", "dong", "loughin-noble", "box-meyer"]
    assert "agree on B, A, C, A*B" in view.pages[1].sentence.text()


def test_methods_are_compared_and_a_long_comparison_is_cancelled(qtbot, view):
    click(view, "Compare methods…")
    panel = view.findChild(ComparisonPanel)
    type_into(panel.active, "1; x")
    click(panel, "Simulate")
    assert "x" in panel.problem.text() and not panel.job.is_running
    choose(panel.runs, 8)
    type_into(panel.active, "2")
    type_into(panel.simulations, "1000000")
    with qtbot.waitSignal(panel.job.progressed, timeout=60_000):
        click(panel, "Simulate")
    click(panel, "Cancel")
    assert not panel.job.is_running and not panel.result.plots
    type_into(panel.simulations, "100")
    click(panel, "Simulate")
    settle(qtbot, panel)
    assert panel.result.plots[0].figure.name == "power-curves" and len(panel.result.tables[0].table.rows) == 5


def test_a_split_plot_has_plots_for_each_stratum_and_admits_too_few_whole_plots():
    points = grid(4)
    study = study_of([*numeric("AB", hard_to_change=True), *numeric("CD")])
    y = 20 * points[:, 0] + 15 * points[:, 1] + np.random.default_rng(1).normal(size=16)
    project = project_of(study, points, whole_plot=np.arange(16) % 4, y=y)
    (section,) = report_sections(project, report_results(project))
    assert [figure.title for figure in section.figures] == [
        f"{plot}: y, {stratum}"
        for stratum in ("whole plots", "sub-plots")
        for plot in ("Half-normal plot", "Lenth's plot")
    ]
    assert "too few whole plots to judge A, B, A*B" in section.sentence


@pytest.mark.parametrize(("factors", "slope"), [(1, 1), (2, 1), (4, 1), (4, 0)])
def test_the_smallest_and_the_noiseless_can_be_drawn(factors, slope):
    points = grid(factors)
    project = project_of(study_of(numeric(factors)), points, y=5 + slope * points[:, 0])
    results = report_results(project)
    for section in report_sections(project, results) + method_sections(project, results):
        assert section.sentence and all(b"nan" not in figure_svg(figure) for figure in section.figures)
