"""Sets a report on pages."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from factorwise.app.findings import Figure, Section
from factorwise.app.language import tr
from factorwise.app.plots.export import paint_figure
from factorwise.app.report.contents import Chapter, Report
from factorwise.app.report.page_tables import add_table
from factorwise.app.report.pages import BODY, Block, Pages, Style, text_blocks
from factorwise.app.report.plot_sizes import FULL_WIDTH, HALF_WIDTH, plot_size
from factorwise.app.report.steps import Steps, as_share
from factorwise.app.theme import LIGHT

_PLOT_SCALE = BODY.width() / FULL_WIDTH
_LONE_PLOT = QSizeF(580, 330)
_LONGEST_CAPTION = 6


def typeset(report: Report) -> Steps[Pages]:
    setter = _Typesetter(Pages(report.title))
    headings = [setter.heading(chapter.title) for chapter in report.chapters]
    setter.add_opening(report, headings)
    for done, (chapter, heading) in enumerate(zip(report.chapters, headings, strict=True)):
        setter.pages.add(heading)
        for index, section in enumerate(chapter.sections):
            steps = as_share(setter.add_section(section), index, len(chapter.sections))
            yield from as_share(steps, done, len(headings))
    return setter.pages


class _Typesetter:
    def __init__(self, pages: Pages) -> None:
        self.pages = pages
        self._chapter, self._section, self._strong = Style(18, True, "main"), Style(14, True), Style(11, True)
        self._body, self._small = Style(12), Style(10, ink="muted")

    def heading(self, title: str) -> Block:
        def paint(painter: QPainter) -> None:
            self._chapter.write(painter, title)
            painter.fillRect(QRectF(0, self._chapter.line + 1, BODY.width(), 1), LIGHT.colour("border"))

        return Block(self._chapter.line + 3, paint, space_before=26, keeps_next=True)

    def add_opening(self, report: Report, headings: Sequence[Block]) -> None:
        self.pages.add(
            *text_blocks(report.title, Style(26, True), 0), *text_blocks(report.subtitle, self._small, 4)
        )
        if report.in_brief:
            self.pages.add(self.heading(tr("In brief")))
        for gist in report.in_brief:
            self.pages.add(*text_blocks(gist.title, self._strong, 9, keeps_next=True))
            for paragraph in gist.sentence.splitlines():
                self.pages.add(*text_blocks(paragraph, self._body, 3))
        self.pages.add(self.heading(tr("Contents")), *map(self._entry, report.chapters, headings))

    def add_section(self, section: Section) -> Steps[None]:
        introduces = bool(section.figures or section.tables)
        self.pages.add(*text_blocks(section.title, self._section, 16, keeps_next=True))
        self.pages.add(*text_blocks(section.sentence, self._body, 6, keeps_next=introduces))
        for note in section.notes:
            self.pages.add(
                *text_blocks(note, self._small, 4, keeps_next=introduces and len(section.notes) < 4)
            )
        yield from as_share(self._add_figures(section.figures), 0, 1 + len(section.tables))
        for done, table in enumerate(section.tables, 1):
            self.pages.add(*text_blocks(table.title, self._strong, 12, keeps_next=True))
            self.pages.add(
                *text_blocks(table.caption, self._small, 2 if table.title else 10, keeps_next=True)
            )
            yield from as_share(add_table(self.pages, table), done, 1 + len(section.tables))

    def _entry(self, chapter: Chapter, heading: Block) -> Block:
        def paint(painter: QPainter) -> None:
            self._body.write(painter, chapter.title)
            self._body.write(painter, str(self.pages.page_of(heading)), BODY.width(), ends_at_x=True)

        return Block(self._body.line, paint, space_before=3)

    def _add_figures(self, figures: Sequence[Figure]) -> Steps[None]:
        """Two narrow plots share a row."""
        rows: list[tuple[QSizeF, list[Figure]]] = []
        for done, figure in enumerate(figures):
            yield done / len(figures)
            size = plot_size(figure)
            if size.width() == HALF_WIDTH and rows and rows[-1][0] == size and len(rows[-1][1]) == 1:
                rows[-1][1].append(figure)
            else:
                rows.append((size, [figure]))
        self.pages.add(*(self._row_of_plots(*row) for row in rows))

    def _row_of_plots(self, size: QSizeF, figures: list[Figure]) -> Block:
        size = size.expandedTo(_LONE_PLOT) if len(figures) == 1 else size
        small, shown = self._small, size * _PLOT_SCALE
        captions = [small.wrap(each.caption, shown.width() - 16)[:_LONGEST_CAPTION] for each in figures]

        def paint(painter: QPainter) -> None:
            for figure, caption, left in zip(figures, captions, (0, FULL_WIDTH - HALF_WIDTH), strict=False):
                painter.save()
                painter.scale(_PLOT_SCALE, _PLOT_SCALE)
                paint_figure(painter, figure, QRectF(QPointF(left, 0), size))
                painter.restore()
                for number, line in enumerate(caption):
                    small.write(painter, line, left * _PLOT_SCALE + 8, shown.height() + number * small.line)

        return Block(shown.height() + small.line * max(map(len, captions)), paint, space_before=10)
