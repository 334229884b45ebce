"""A figure in the window, with tooltips, selection, Copy and Export."""

from collections.abc import Collection
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QToolButton, QToolTip, QWidget

from factorwise.app.findings import Figure, Key
from factorwise.app.language import format_number, tr
from factorwise.app.plots.export import PictureSize, figure_image
from factorwise.app.plots.export_dialog import ExportDialog
from factorwise.app.plots.scene import Scene
from factorwise.app.theme import current_theme
from factorwise.app.widgets.layouts import STRETCH, column, panel, row
from factorwise.app.widgets.text import Label, tooltip


@dataclass(frozen=True)
class Drag:
    """The pointer, held down: its place in the data of the panel it began in, and its last step in pixels."""

    x: float
    y: float
    row: int
    column: int
    step: QPointF


class _Surface(QWidget):
    def __init__(self, view: "PlotView", buttons: QWidget) -> None:
        super().__init__()
        self._view, self._buttons = view, buttons
        self.scene: Scene | None = None
        self.selection: Collection[Key] = ()
        self._pressed = self._last = QPointF()
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setLayout(column(row(STRETCH, buttons), STRETCH, margin=3))

    def sizeHint(self) -> QSize:
        return QSize(440, self.minimumHeight())

    def draw(self, figure: Figure | None) -> None:
        self.scene = None if figure is None else Scene(figure, current_theme(), QSizeF(self.size()))
        self._fit()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.scene is not None:
            with QPainter(self) as painter:
                self.scene.paint(painter, self.selection)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.under(QPointF(event.pos()))[0]), self)
            return True
        is_restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange)
        if is_restyled and self.scene is not None and self.scene.canvas.theme is not current_theme():
            self.draw(self.scene.figure)
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._last = event.position()
            key = self.under(event.position())[1]
            self._drag(event.position())
            if key is not None:
                self._view.picked.emit(key)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._drag(event.position())
        elif self.under(event.position())[1] is not None:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.unsetCursor()

    def under(self, pixel: QPointF) -> tuple[str, Key | None]:
        """The tooltip and the key of the item under a pixel."""
        if self.scene is None:
            return "", None
        _, _, scene, corner = self.scene.panel_at(pixel)
        found = scene.item_at(pixel - corner)
        if found is None:
            return "", None
        series, index = found
        tip = series.tips[index] if series.tips else ""
        if not tip and series.x is not None and series.y is not None:
            cells = (
                (axis.title, axis.cell(at[index]))
                for axis, at in ((scene.canvas.x, series.x), (scene.canvas.y, series.y))
            )
            tip = "\n".join(
                f"{title}: {cell if isinstance(cell, str) else format_number(cell)}" for title, cell in cells
            )
        return tip, series.keys[index] if series.keys else None

    def _drag(self, pixel: QPointF) -> None:
        if self.scene is not None:
            panel_row, panel_column, scene, corner = self.scene.panel_at(self._pressed)
            step, self._last = pixel - self._last, pixel
            if scene.area.contains(self._pressed - corner) and not scene.panels:
                self._view.dragged.emit(Drag(*scene.data_at(pixel - corner), panel_row, panel_column, step))

    def _fit(self) -> None:
        if self.scene is not None:
            self.scene.resize(QSizeF(self.size()), self._buttons.sizeHint().width())


class PlotView(QFrame):
    """`picked` carries the key of a clicked point or bar; `dragged` carries a `Drag`."""

    picked = Signal(object)
    dragged = Signal(object)

    def __init__(self, figure: Figure | None = None) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.copy_button, self.export_button = QToolButton(), QToolButton()
        for tool, text, action in (
            (self.copy_button, tr("Copy"), self.copy),
            (self.export_button, tr("Export…"), self.export),
        ):
            tool.setText(text)
            tool.setAutoRaise(True)
            tool.clicked.connect(action)
        self._buttons = panel(row(self.copy_button, self.export_button, spacing=0))
        self.surface = _Surface(self, self._buttons)
        self.surface.setMinimumSize(240, 180)
        self._caption = Label(role="hint")
        self._caption.setContentsMargins(10, 0, 10, 6)
        self.setLayout(column((self.surface, 1), self._caption, spacing=0, margin=1))
        self.show_figure(figure)

    @property
    def figure(self) -> Figure | None:
        return None if self.surface.scene is None else self.surface.scene.figure

    def show_figure(self, figure: Figure | None) -> None:
        self._buttons.setVisible(figure is not None)
        self._caption.setText(figure.caption if figure else "")
        self._caption.setVisible(bool(self._caption.text()))
        self.setAccessibleName(figure.title if figure else "")
        self.surface.draw(figure)

    def set_selection(self, keys: Collection[Key]) -> None:
        self.surface.selection = keys
        self.surface.update()

    def copy(self) -> None:
        if self.figure is not None:
            QGuiApplication.clipboard().setImage(figure_image(self.figure, PictureSize(dpi=200)))

    def export(self) -> None:
        if self.figure is not None:
            dialog = ExportDialog(self, self.figure)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.open()
