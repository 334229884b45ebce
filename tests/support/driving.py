"""Works the widgets as a user does, with clicks and keys."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from factorwise.app.jobs import Job


def show(qtbot, widget, width=1280, height=720):
    qtbot.addWidget(widget)
    widget.setWindowState(Qt.WindowState.WindowNoState)
    widget.resize(width, height)
    widget.show()
    assert QTest.qWaitForWindowExposed(widget)
    widget.activateWindow()
    return widget


def settle(qtbot, widget):
    """Wait until no job under the widget is running."""
    for _ in range(2):
        qtbot.wait(10)
        qtbot.waitUntil(lambda: not any(job.is_running for job in widget.findChildren(Job)), timeout=120_000)


def click(widget, text=None):
    """Click a button, or the visible button with this text under a widget."""
    if text is not None:
        buttons = [each for each in widget.findChildren(QAbstractButton) if each.isVisible()]
        widget = next(
            each for each in buttons if text in (each.text().replace("&", ""), each.accessibleName())
        )
    assert widget.isVisible() and widget.isEnabled()
    at = widget.rect().center()
    if not widget.hitButton(at):
        at.setX(8)
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=at)


def type_into(field, text):
    """Replace a line edit's text and press Tab."""
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    QApplication.processEvents()
    QTest.keyClick(field, Qt.Key.Key_Tab)


def choose(choice, value):
    """Pick a value in a drop-down list with the arrow keys."""
    index = choice._values.index(value)
    choice.showPopup()
    choice.view().setCurrentIndex(choice.model().index(index, 0))
    QTest.keyClick(choice.view(), Qt.Key.Key_Return)
    assert choice.value() == value


def click_in_plot(plot, key):
    """Click the point or bar that stands for a key."""
    scene = plot.surface.scene
    series = next(each for each in scene.canvas.series if key in each.keys)
    index = list(series.keys).index(key)
    if hasattr(series.mark, "outline"):
        at = series.mark.outline(scene.project, index).center()
    else:
        at = scene.project.point(series.x[index], series.y[index])
    QTest.mouseClick(
        plot.surface, Qt.MouseButton.LeftButton, pos=QPointF(at + scene.area.topLeft()).toPoint()
    )
