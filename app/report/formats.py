"""A report as an HTML file, a PDF or a folder of plots."""

from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QPageSize, QPainter

from factorwise.app.findings import Figure, Section
from factorwise.app.language import current_catalogue, tr
from factorwise.app.places import RESOURCES
from factorwise.app.plots.export import LAYOUT_DPI, PictureSize, export_figure, figure_svg, pdf_writer
from factorwise.app.report.contents import Report, table_texts
from factorwise.app.report.plot_sizes import HALF_WIDTH, plot_size
from factorwise.app.report.steps import Steps, as_share
from factorwise.app.report.typesetting import typeset
from factorwise.app.theme import LIGHT
from factorwise.app.widgets.dialogs import safe_file_name
from factorwise.core.messages import InputError, msg
from factorwise.core.project.atomic import write_atomically

_MM_PER_PIXEL = 25.4 / LAYOUT_DPI
_PIECES_PER_STEP = 20_000


def _picture_size(figure: Figure, magnification: float) -> PictureSize:
    size = plot_size(figure) * magnification * _MM_PER_PIXEL
    return PictureSize(size.width(), size.height())


def _section_values(section: Section) -> Steps[dict[str, object]]:
    figures, tables = [], []
    for done, figure in enumerate(section.figures):
        yield done / len(section.figures)
        size = _picture_size(figure, 1.15)
        # As images, the plots cannot disturb each other's clip paths, nor the page.
        source = "data:image/svg+xml;base64," + b64encode(figure_svg(figure, size)).decode()
        figures.append((figure, source, size.width_mm > 1.5 * HALF_WIDTH * _MM_PER_PIXEL))
    for table in section.tables:
        texts = yield from table_texts(table)
        tables.append((table, texts, [table.is_numeric(column) for column in range(len(table.columns))]))
    return {"text": section, "figures": figures, "tables": tables}


def _html(report: Report) -> Steps[bytes]:
    chapters = []
    for done, chapter in enumerate(report.chapters):
        sections = []
        for index, section in enumerate(chapter.sections):
            steps = as_share(_section_values(section), index, len(chapter.sections))
            sections.append((yield from as_share(steps, done, len(report.chapters))))
        chapters.append((chapter, sections))
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((RESOURCES / "report" / "report.html").read_text("utf-8"))
    words = {"language": current_catalogue().code, "in_brief": tr("In brief"), "contents": tr("Contents")}
    pieces: list[str] = []
    for piece in template.generate(report=report, chapters=chapters, theme=LIGHT, **words):
        pieces.append(piece)
        if len(pieces) % _PIECES_PER_STEP == 0:
            yield 1.0
    return "".join(pieces).encode("utf-8", "replace")


def _pdf(report: Report) -> Steps[bytes]:
    pages = yield from as_share(typeset(report), 0, 2)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = pdf_writer(buffer, QPageSize(QPageSize.PageSizeId.A4), report.title)
    with QPainter(writer) as painter:
        for index in range(len(pages)):
            if index:
                writer.newPage()
            pages.paint(painter, index)
            yield (1 + index / len(pages)) / 2
    return bytes(buffer.data().data())


REPORT_FORMATS: dict[str, Callable[[Report], Steps[bytes]]] = {".html": _html, ".htm": _html, ".pdf": _pdf}


def save_report(report: Report, path: Path) -> Steps[Path]:
    """The path's ending chooses the format."""
    write_atomically(path, (yield from REPORT_FORMATS[path.suffix.lower()](report)))
    return path


def save_plots(report: Report, folder: Path) -> Steps[Path]:
    """Each plot as PNG and SVG, numbered in the report's order."""
    figures = list(report.figures())
    if not figures:
        raise InputError(msg("The chosen sections have no plots. Choose more sections, or enter results."))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = msg(
            "Could not write {name}: {cause}. Choose another place.", name=folder.name, cause=error.strerror
        )
        raise InputError(message) from error
    for index, figure in enumerate(figures):
        size = _picture_size(figure, 1.4 if plot_size(figure).width() == HALF_WIDTH else 1.0)
        for ending in ("png", "svg"):
            yield index / len(figures)
            export_figure(figure, folder / f"{index + 1:02}-{safe_file_name(figure.name)}.{ending}", size)
    return folder
