"""Figures as PNG, SVG, PDF and CSV. Files always use the light theme."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from factorwise.app.findings import Figure
from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.scene import Scene
from factorwise.app.theme import LIGHT
from factorwise.core.messages import InputError, msg
from factorwise.core.project.atomic import write_atomically
from factorwise.core.project.text_cells import delimited_text

# Figures are laid out in pixels of this size, whatever the file's own resolution.
LAYOUT_DPI = 96
_MM_PER_INCH = 25.4
_MOST_PIXELS = 100_000_000


@dataclass(frozen=True)
class PictureSize:
    width_mm: float = 170.0
    height_mm: float = 115.0
    dpi: int = 300

    def pixels(self, dpi: float) -> QSizeF:
        return QSizeF(self.width_mm, self.height_mm) * (dpi / _MM_PER_INCH)


USUAL_SIZE = PictureSize()


def paint_figure(painter: QPainter, figure: Figure, box: QRectF) -> None:
    """Draw into a box, given in layout pixels, of any page."""
    painter.save()
    painter.translate(box.topLeft())
    Scene(figure, LIGHT, box.size()).paint(painter)
    painter.restore()


def figure_image(figure: Figure, size: PictureSize = USUAL_SIZE) -> QImage:
    pixels = size.pixels(size.dpi).toSize()
    if pixels.width() * pixels.height() > _MOST_PIXELS:
        raise InputError(
            msg("The picture would be too large. Lower its size or resolution, or choose SVG or PDF.")
        )
    image = QImage(pixels, QImage.Format.Format_RGB32)
    image.fill(LIGHT.colour("paper"))
    _paint_on(image, figure, size, size.dpi)
    dots_per_metre = round(size.dpi * 1000 / _MM_PER_INCH)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def figure_png(figure: Figure, size: PictureSize = USUAL_SIZE) -> bytes:
    return _written_bytes(lambda buffer: QImageWriter(buffer, b"png").write(figure_image(figure, size)))


def figure_svg(figure: Figure, size: PictureSize = USUAL_SIZE) -> bytes:
    def write(buffer: QBuffer) -> None:
        # Version 1.1 keeps the clipping that the default, Tiny 1.2, drops.
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(LAYOUT_DPI)
        pixels: QSize = size.pixels(LAYOUT_DPI).toSize()
        generator.setSize(pixels)
        generator.setViewBox(QRectF(0, 0, pixels.width(), pixels.height()))
        generator.setTitle(figure.title)
        generator.setDescription(figure.caption or figure.title)
        _paint_on(generator, figure, size, LAYOUT_DPI)

    # A reader that lacks the font would otherwise fall back on one with serifs.
    return re.sub(rb'(\sfont-family="[^"]*)"', rb'\1, sans-serif"', _written_bytes(write))


def figure_pdf(figure: Figure, size: PictureSize = USUAL_SIZE) -> bytes:
    sides = QSizeF(size.width_mm, size.height_mm)
    page = QPageSize(sides, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    return _written_bytes(
        lambda buffer: _paint_on(pdf_writer(buffer, page, figure.title), figure, size, LAYOUT_DPI)
    )


def pdf_writer(buffer: QBuffer, page: QPageSize, title: str) -> QPdfWriter:
    """Pages without margins, in layout pixels."""
    writer = QPdfWriter(buffer)
    writer.setResolution(LAYOUT_DPI)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("Factorwise")
    return writer


def figure_csv(figure: Figure, _size: PictureSize = USUAL_SIZE) -> bytes:
    canvas = Canvas(LIGHT)
    figure.draw(canvas)
    return delimited_text(canvas.rows()).encode("utf-8-sig")


FORMATS: dict[str, Callable[[Figure, PictureSize], bytes]] = {
    "png": figure_png,
    "svg": figure_svg,
    "pdf": figure_pdf,
    "csv": figure_csv,
}


def export_figure(figure: Figure, path: Path, size: PictureSize = USUAL_SIZE) -> None:
    """The path's ending chooses the format."""
    write_atomically(path, FORMATS[path.suffix.lower()[1:]](figure, size))


def _written_bytes(write: Callable[[QBuffer], object]) -> bytes:
    """What a Qt writer puts into a device."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def _paint_on(device: QPaintDevice, figure: Figure, size: PictureSize, dpi: int) -> None:
    with QPainter(device) as painter:
        painter.scale(dpi / LAYOUT_DPI, dpi / LAYOUT_DPI)
        Scene(figure, LIGHT, size.pixels(LAYOUT_DPI)).paint(painter)
