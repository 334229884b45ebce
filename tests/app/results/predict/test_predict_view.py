from dataclasses import replace

import numpy as np
import pytest
from driving import choose, click, settle, show, type_into
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from pytest import approx
from studies import numeric, project_of, study_of
from surfaces import hill

from factorwise.app.examples import EXAMPLES
from factorwise.app.results.predict.view import PredictView
from factorwise.core.study.mapping import study_from_mapping, study_to_mapping


@pytest.fixture
def opened(qtbot, document):
    def open_view(project):
        if isinstance(project, str):
            project = next(example for example in EXAMPLES if example.name == project).load()
        document.load(project)
        view = show(qtbot, PredictView(document), 1110, 640)
        settle(qtbot, view)
        return view

    return open_view


def said(label):
    return " ".join(label.text().split())


def press_at(plot, x, y, column=None):
    scene, corner = plot.surface.scene, QPointF()
    if column is not None:
        inside = scene.area.topLeft() + QPointF(scene.area.width() * (column + 0.5) / len(scene.panels[0]), 9)
        *_, scene, corner = scene.panel_at(inside)
    pixel = corner + scene.area.topLeft() + scene.project.point(x, y)
    QTest.mouseClick(plot.surface, Qt.MouseButton.LeftButton, pos=pixel.toPoint())


def test_without_results_it_says_what_to_do(opened):
    view = opened(project_of(study_of(numeric(2)), np.eye(2)))
    assert view.placeholder.isVisible() and "worksheet" in view.placeholder.text()


def test_settings_move_the_prediction_and_are_one_saved_undoable_step(opened, document):
    view = opened(hill())
    press_at(view.contour.plot, 120, 16)
    type_into(view.sliders.fields[0], "165")
    assert "y = 90." in said(view.sentence)
    view.commit_pending()
    assert not view.job.is_running
    saved = study_from_mapping(study_to_mapping(document.project.study))
    assert saved.optimization.held == {"Heat": 165, "Time": 16}
    document.undo_stack.undo()
    assert view.held.tolist() == [150, 20]


def test_a_new_result_is_fitted_again(opened, document, qtbot):
    view = opened(hill())
    sheet = document.project.worksheet
    document.edit_worksheet("", replace(sheet, results={"y": sheet.results["y"] + 100}))
    settle(qtbot, view)
    assert "y = 188.5." in said(view.sentence)


def test_the_profiler_is_dragged_and_keyed(opened):
    view = opened(hill())
    view.tabs.setCurrentWidget(view.profiler)
    press_at(view.profiler.plot, 26, 80, column=1)
    assert view.held == approx([150, 26])
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Up, Qt.Key.Key_Right):
        QTest.keyClick(view.profiler.plot, key)
    assert view.held == approx([152, 25.8])


def test_axes_change_places_and_a_grid_is_laid_over_a_third_factor(opened, document):
    view = opened("reaction")
    choose(view.contour.axes.choices[0], "Time")
    assert document.project.study.optimization.axes == ("Time", "Temperature")
    assert view.contour.plot.surface.scene.canvas.x.title == "Time (min)"
    choose(view.contour.panels.choices[0], "Catalyst")
    lines = view.contour.plot.surface.scene.canvas.panels
    assert [panel.title.split()[2] for line in lines for panel in line] == ["0.5", "1.5", "2.5"]


def test_a_mixture_keeps_its_total_and_warns_in_the_forbidden_part(opened):
    view = opened("coating")
    QTest.keyClick(view.sliders.sliders[0], Qt.Key.Key_PageUp)
    assert view.held.sum() == approx(100) and not view.warning.text()
    press_at(view.contour.plot, 0.3, 0.1)
    assert view.held.sum() == approx(100) and "Outside" in view.warning.text()


def test_the_surface_turns(opened):
    view = opened(hill())
    view.tabs.setCurrentWidget(view.surface)
    plot, before = view.surface.plot, view.surface.plot.grab().toImage()
    middle = plot.surface.rect().center()
    QTest.mousePress(plot.surface, Qt.MouseButton.LeftButton, pos=middle)
    QTest.mouseMove(plot.surface, middle + QPointF(40, 0).toPoint())
    QTest.mouseRelease(plot.surface, Qt.MouseButton.LeftButton)
    QTest.keyClick(plot, Qt.Key.Key_Up)
    assert (view.surface.viewpoint.turn, view.surface.viewpoint.tilt) == (55, 30)
    assert plot.grab().toImage() != before


def test_points_are_pasted_predicted_warned_of_and_kept_when_a_cell_is_bad(opened, document):
    view = opened(hill())
    view.tabs.setCurrentWidget(view.table)
    click(view.table, "Add the current settings")
    rows = view.table.editor.panel.rows
    rows.paste([["165", "16"], ["215", "16"]], 1, 0)
    assert [(row[2], row[-1]) for row in view.table.table.table.rows[1:]] == [
        ("88.48", ""),
        ("90", ""),
        ("82", "Outside the region studied"),
    ]
    rows.setData(rows.index(0, 0), "hot")
    assert "'hot'" in view.table.editor.panel.notice.text()
    assert [point["Heat"] for point in document.project.study.optimization.points] == [150, 165, 215]


def test_one_factor_opens_with_the_profiler(opened):
    view = opened(project_of(study_of(numeric(1)), [[-1], [0], [1]], y=[1, 2, 4]))
    assert view.tabs.currentWidget() is view.profiler and view.profiler.plot.figure is not None
