"""A report's contents, whatever its format."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from factorwise import __version__
from factorwise.app.findings import Figure, Section, Table
from factorwise.app.language import tr
from factorwise.app.report.parts import IN_BRIEF, Results, chosen_parts
from factorwise.app.report.steps import Steps
from factorwise.core.project.project import Project

_MOST_ROWS = 10_000
_MOST_CELLS = 200_000


@dataclass(frozen=True)
class Chapter:
    title: str
    sections: tuple[Section, ...]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    chapters: tuple[Chapter, ...]
    in_brief: tuple[Section, ...] = ()

    def figures(self) -> Iterator[Figure]:
        return (each for chapter in self.chapters for section in chapter.sections for each in section.figures)


def compose(project: Project, results: Results) -> Steps[Report]:
    parts, chapters = chosen_parts(project), []
    for done, part in enumerate(parts):
        yield done / len(parts)
        title = tr(part.title)
        sections = tuple(_tidied(section, title) for section in part.sections(project, results))
        chapters.append(Chapter(title, sections))
    gists = (Section(tr(part.title), part.gist(project, results)) for part in IN_BRIEF if part in parts)
    in_brief = tuple(each for each in gists if each.sentence)
    subtitle = tr(
        "Made with Factorwise {version} on {date}", version=__version__, date=date.today().isoformat()
    )
    return Report(project.study.title or tr("Report"), subtitle, tuple(chapters), in_brief)


def _tidied(section: Section, chapter: str) -> Section:
    """Without a heading that only repeats the one above it."""
    tables = [
        replace(_shortened(table), title="" if table.title in (section.title, chapter) else table.title)
        for table in section.tables
        if table.columns and len(table.rows)
    ]
    return replace(section, title="" if section.title == chapter else section.title, tables=tables)


def _shortened(table: Table) -> Table:
    most = min(_MOST_ROWS, _MOST_CELLS // len(table.columns))
    if len(table.rows) <= most:
        return table
    cut = tr("Only the first {shown} of {count} rows are shown.", shown=most, count=len(table.rows))
    return replace(table, rows=table.rows[:most], caption=f"{table.caption} {cut}".strip())


def table_texts(table: Table) -> Steps[list[list[str]]]:
    texts = []
    for index, row in enumerate(table.rows):
        texts.append([column.text(cell) for column, cell in zip(table.columns, row, strict=True)])
        yield index / len(table.rows)
    return texts
