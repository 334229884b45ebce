"""Works the main window as a user does, with clicks and keys."""

from driving import settle
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget
from wizard_driving import click_item, press, write

from factorwise.app.plots.view import PlotView
from factorwise.app.workspace import VIEWS


def go_to_view(qtbot, window, name):
    rail = window.workspace.rail
    click_item(rail, rail.model().index(list(VIEWS).index(name), 0))
    settle(qtbot, window)
    return window.workspace.view(name)


def shortcut(key):
    press(key, Qt.KeyboardModifier.ControlModifier)


def type_results(qtbot, window, result, first_row=0):
    """Type `result(*settings)` into the first response's cells, from a row to the last."""
    view = go_to_view(qtbot, window, "worksheet")
    column = next(at for at, each in enumerate(view.model.columns) if each.kind == "result")
    settings = window.document.project.worksheet.settings[view.model.order]
    click_item(view.grid, view.model.index(first_row, column))
    for point in settings[first_row:]:
        write(f"{result(*point):.4f}\n")
        qtbot.wait(1)


def visible(widget, kind):
    return [each for each in widget.findChildren(kind) if each.isVisible()]


def visible_plots(widget):
    return [plot for plot in visible(widget, PlotView) if plot.figure is not None]


def each_tab(qtbot, widget):
    """Show every tab under a widget in turn; with no tabs, the widget as it is."""
    settle(qtbot, widget)
    tabs = visible(widget, QTabWidget)
    if not tabs:
        yield ""
    for each in tabs[:1]:
        for index in range(each.count()):
            if each.isTabVisible(index):
                each.setCurrentIndex(index)
                settle(qtbot, widget)
                yield each.tabText(index)
