"""Asks for a figure's format and size."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from factorwise.app.findings import Figure
from factorwise.app.language import tr
from factorwise.app.plots.export import USUAL_SIZE, PictureSize, export_figure
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.fields import Choice, DialogButtons, NumberEdit
from factorwise.app.widgets.layouts import column, form
from factorwise.app.widgets.text import Notice
from factorwise.core.messages import InputError


class PictureOptions(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.format = Choice(
            [
                ("png", tr("PNG picture")),
                ("svg", tr("SVG vector drawing")),
                ("pdf", tr("PDF document")),
                ("csv", tr("The plot's data as CSV")),
            ]
        )
        self.width_mm = NumberEdit(USUAL_SIZE.width_mm, minimum=50, maximum=1000)
        self.height_mm = NumberEdit(USUAL_SIZE.height_mm, minimum=40, maximum=1000)
        self.dpi = NumberEdit(USUAL_SIZE.dpi, whole=True, minimum=50, maximum=1200)
        self.format.chosen.connect(self._follow_format)
        self.setLayout(
            form(
                (tr("Format"), self.format),
                (tr("Width (mm)"), self.width_mm),
                (tr("Height (mm)"), self.height_mm),
                (tr("Resolution (dpi)"), self.dpi),
            )
        )

    def problem(self) -> str:
        """What is wrong with the entries, if anything."""
        fields = [field for field in (self.width_mm, self.height_mm, self.dpi) if field.isEnabled()]
        for field in fields:
            field.commit()
        return next((f"{field.accessibleName()}: {field.problem}" for field in fields if field.problem), "")

    def picture_size(self) -> PictureSize:
        return PictureSize(self.width_mm.value(), self.height_mm.value(), self.dpi.value())

    def _follow_format(self, ending: str) -> None:
        self.width_mm.setEnabled(ending != "csv")
        self.height_mm.setEnabled(ending != "csv")
        self.dpi.setEnabled(ending == "png")


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, figure: Figure) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Export plot"))
        self._figure = figure
        self.options = PictureOptions()
        self._notice = Notice()
        buttons = DialogButtons(self, tr("Save…"))
        self.save_button = buttons.accept_button
        self.setLayout(column(self.options, self._notice, buttons, spacing=14, margin=16))

    def accept(self) -> None:
        self._notice.say(self.options.problem())
        path = None if self._notice.text() else self._choose_path()
        if path is not None:
            try:
                export_figure(self._figure, path, self.options.picture_size())
            except InputError as error:
                self._notice.say(tr(error.message))
            else:
                super().accept()

    def _choose_path(self) -> Path | None:
        kinds = {self.options.format.currentText(): self.options.format.value()}
        return dialogs.choose_file_to_save(self, self.windowTitle(), kinds, self._figure.name)
