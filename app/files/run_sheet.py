"""The run sheet for the bench: the runs in run order, with room to write the results."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)
from PySide6.QtWidgets import QProgressDialog, QWidget

from factorwise.app.language import tr
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.items import bold
from factorwise.app.worksheet.columns import SheetColumn, sheet_columns
from factorwise.core.messages import InputError
from factorwise.core.project.atomic import write_atomically
from factorwise.core.project.project import Project
from factorwise.core.study.columns import BLOCK, EXP_NAME, EXP_NO, INCLUDED, NOTE, RUN_ORDER, WHOLE_PLOT

# Lengths are in points.
_ROW, _HEADER, _TITLE, _PADDING, _WRITING_ROOM, _WIDEST = 24, 34, 30, 10, 72, 200
_MEASURED_ROWS = 500
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class _Printed:
    column: SheetColumn
    width: float


def print_run_sheet(parent: QWidget, project: Project) -> None:
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    printer.setPageMargins(QMarginsF(12, 12, 12, 12), QPageLayout.Unit.Millimeter)
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    if dialog.exec() and not _paint(parent, project, printer):
        printer.abort()
    dialog.deleteLater()


def save_run_sheet(parent: QWidget, project: Project, path: Path) -> None:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(project.study.title)
    page = QPageSize(QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(page, QPageLayout.Orientation.Landscape, QMarginsF(34, 34, 34, 34)))
    try:
        if _paint(parent, project, writer):
            write_atomically(path, bytes(buffer.data().data()))
    except InputError as error:
        dialogs.show_error(parent, error)


def _paint(parent: QWidget, project: Project, device: QPagedPaintDevice) -> bool:
    """False if the user cancelled or the printer did not answer."""
    painter = QPainter()
    if not painter.begin(device):
        dialogs.inform(parent, tr("The printer did not answer. Save the run sheet as PDF instead."))
        return False
    scale = device.logicalDpiX() / 72
    painter.scale(scale, scale)
    width, height = device.width() / scale - 1, device.height() / scale - 1
    sheet = project.worksheet
    rows = [row for row in np.argsort(sheet.run_order, kind="stable").tolist() if sheet.included[row]]
    bands = list(_bands(_printed_columns(project, rows), width))
    per_page = max(1, math.floor((height - _TITLE - _HEADER) / _ROW))
    pages = [(rows[at : at + per_page], band) for at in range(0, len(rows) or 1, per_page) for band in bands]
    progress = QProgressDialog(tr("Making the run sheet…"), tr("Cancel"), 0, len(pages), parent)
    progress.setWindowModality(Qt.WindowModality.WindowModal)
    progress.setMinimumDuration(100)
    for number, (page_rows, band) in enumerate(pages):
        progress.setValue(number)
        if progress.wasCanceled():
            break
        if number:
            device.newPage()
        page = tr("Run sheet, page {page} of {pages}", page=number + 1, pages=len(pages))
        _paint_title(painter, project, width, page)
        _paint_table(painter, band, page_rows)
    painter.end()
    is_whole = not progress.wasCanceled()
    progress.reset()
    progress.deleteLater()
    return is_whole


def _font(size: int = 10) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    return font


def _printed_columns(project: Project, rows: Sequence[int]) -> list[_Printed]:
    unwanted = {EXP_NAME, INCLUDED, *project.worksheet.extras}
    columns = [
        each for each in sheet_columns(project) if each.name not in unwanted and each.kind != "computed"
    ]
    columns.sort(key=lambda each: each.name != RUN_ORDER)
    measure: Callable[[str], float] = QFontMetricsF(bold(_font())).horizontalAdvance
    printed = []
    for each in columns:
        texts = {*each.title.split(), *map(each.text, rows[:_MEASURED_ROWS])}
        least = _WRITING_ROOM if each.kind == "result" or each.name == NOTE else 40
        wanted = max(*map(measure, texts), measure(each.title) * 0.6) * 1.1 + _PADDING
        printed.append(_Printed(each, min(max(wanted, least), _WIDEST)))
    return printed


def _bands(columns: list[_Printed], width: float) -> Iterator[list[_Printed]]:
    """The columns in groups that fit a page. Each begins with those that tell the runs apart."""
    keys = [each for each in columns if each.column.name in (RUN_ORDER, EXP_NO)]
    band = list(keys)
    for each in columns[len(keys) :]:
        if len(band) > len(keys) and sum(other.width for other in band) + each.width > width:
            yield band
            band = list(keys)
        band.append(each)
    yield [*band[:-1], _Printed(band[-1].column, width - sum(each.width for each in band[:-1]))]


def _paint_title(painter: QPainter, project: Project, width: float, page: str) -> None:
    painter.setPen(QColor("black"))
    painter.setFont(bold(_font(14)))
    painter.drawText(QRectF(0, 0, width * 0.7, 20), Qt.AlignmentFlag.AlignLeft, project.study.title)
    painter.setFont(_font())
    painter.drawText(QRectF(0, 4, width, 20), Qt.AlignmentFlag.AlignRight, page)


def _paint_table(painter: QPainter, band: list[_Printed], rows: Sequence[int]) -> None:
    left = 0.0
    for each in band:
        boxes = [QRectF(left, _TITLE + _HEADER + at * _ROW, each.width, _ROW) for at in range(len(rows))]
        head = QRectF(left, _TITLE, each.width, _HEADER)
        painter.fillRect(head, QColor("#eeeeee"))
        painter.setPen(QPen(QColor("#777777"), 0.5))
        painter.drawRects([head, *boxes])
        painter.setPen(QColor("black"))
        painter.setFont(bold(_font()))
        painter.drawText(head, _CENTRED, each.column.title)
        painter.setFont(_font())
        for box, row in zip(boxes, rows, strict=True):
            painter.drawText(box, _CENTRED, each.column.text(row))
        left += each.width
    # A heavy rule shows where a new block or whole plot begins.
    groups = [each.column for each in band if each.column.name in (BLOCK, WHOLE_PLOT)]
    for at in range(1, len(rows)):
        if any(group.text(rows[at]) != group.text(rows[at - 1]) for group in groups):
            painter.fillRect(QRectF(0, _TITLE + _HEADER + at * _ROW - 0.8, left, 1.6), QColor("black"))
