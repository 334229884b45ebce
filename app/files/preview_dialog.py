"""Shows what was understood of a table, and lets the user correct it before it is imported."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QWidget

from factorwise.app.files.preview_table import PreviewTable
from factorwise.app.files.waiting import MANY_BYTES, is_large_file, is_large_sheet
from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.titles import COLUMN_TITLES, PLOT_RULES, titled
from factorwise.app.widgets.fields import Choice, DialogButtons, NumberEdit
from factorwise.app.widgets.items import ENTER
from factorwise.app.widgets.layouts import STRETCH, column, label_for, panel, row
from factorwise.app.widgets.text import Label, Notice
from factorwise.core.messages import InputError
from factorwise.core.project.decoding import CODE_PAGES
from factorwise.core.project.preview import Preview, Request, preview_of
from factorwise.core.project.proposal import RESPONSE
from factorwise.core.project.sources import WORKBOOK_ENDINGS
from factorwise.core.study.columns import WHOLE_PLOT
from factorwise.core.study.study import Study

_MOST_NOTES = 4


def _roles(study: Study | None) -> list[tuple[str, str]]:
    if study is None:
        own = [
            ("quantitative", tr("Factor, numbers")),
            ("qualitative", tr("Factor, levels")),
            ("mixture", tr("Mixture part")),
            (RESPONSE, tr("Response")),
        ]
    else:
        own = [(name, name) for name in (*study.factor_names, *study.result_columns)]
    return [*own, *titled(COLUMN_TITLES).items(), ("", tr("Not used"))]


def _separators() -> dict[str, str]:
    return {
        ",": tr("Comma"),
        ";": tr("Semicolon"),
        "\t": tr("Tab character"),
        "|": tr("Vertical bar"),
        " ": tr("One space"),
        "  ": tr("Several spaces"),
    }


def _needs_a_worker(request: Request) -> bool:
    """A workbook always does: a damaged one can end the process that reads it."""
    source = request.source
    if request.worksheet is not None and is_large_sheet(request.worksheet):
        return True
    if isinstance(source, Path):
        return is_large_file(source) or source.suffix.lower()[1:] in WORKBOOK_ENDINGS
    return len(source.text) > MANY_BYTES


class PreviewDialog(QDialog):
    """Once accepted, `preview.result` holds what the request asked for."""

    help_page = "files"

    def __init__(self, parent: QWidget, request: Request) -> None:
        super().__init__(parent)
        self._request, self.preview = request, Preview()
        self.setWindowTitle(tr("Import {name}", name=request.source.name))
        self.job = Job(self)
        self.job.finished.connect(self._show)
        self.job.refused.connect(self._fail)
        self.finished.connect(self.job.cancel)
        self.summary, self.notes, self.problem = Label(role="finding"), Notice(), Notice()
        self.table = PreviewTable(_roles(request.study), offers_hard=request.study is None)
        self.table.role_chosen.connect(self._choose_role)
        self.table.hard_toggled.connect(self._choose_hard)
        buttons = DialogButtons(self, tr("Import"))
        self.import_button = buttons.accept_button
        self._fields: dict[str, QWidget] = {}
        self._make_controls()
        options = row(*self._fields.values(), STRETCH, spacing=14)
        self.setLayout(
            column(self.summary, options, self.problem, (self.table, 1), self.notes, buttons, margin=14)
        )
        self.resize(1040, 600)
        self._read()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the header line asks for a new preview, not yet for the import."""
        if not (self.header_line.hasFocus() and event.key() in ENTER):
            super().keyPressEvent(event)

    def _make_controls(self) -> None:
        self.sheet, self.separator = Choice(), Choice(_separators().items())
        self.encoding = Choice(
            (name, name) for name in ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *CODE_PAGES)
        )
        self.decimal = Choice(
            [(None, tr("Automatic")), (".", tr("Point, as in 1.5")), (",", tr("Comma, as in 1,5"))]
        )
        self.header_line = NumberEdit(whole=True, minimum=0)
        self.header_line.setToolTip(tr("0 means that there is no header."))
        self.whole_plots = Choice(titled(PLOT_RULES).items())
        for key, text, control in (
            ("sheet", tr("Sheet"), self.sheet),
            ("encoding", tr("Encoding"), self.encoding),
            ("separator", tr("Separator"), self.separator),
            ("decimal", tr("Decimal mark"), self.decimal),
            ("header_line", tr("Header line"), self.header_line),
            ("whole_plots", tr("Whole plots"), self.whole_plots),
        ):
            signal = control.chosen if isinstance(control, Choice) else self.header_line.committed
            signal.connect(partial(self._choose, key))
            self._fields[key] = panel(column(label_for(text, control), control, spacing=2))
            self._fields[key].setVisible(False)

    def _choose(self, key: str, value: Any) -> None:
        self._request = replace(self._request, options=replace(self._request.options, **{key: value}))
        self._read()

    def _choose_role(self, title: str, role: str) -> None:
        """A name is read from one column only, so it leaves the column that had it."""
        roles = dict(self._request.options.roles)
        if self._request.study is not None or role in COLUMN_TITLES:
            roles |= {
                other: "" for other, choice in self.table.choices.items() if role and choice.value() == role
            }
        self._choose("roles", roles | {title: role})

    def _choose_hard(self, title: str, is_hard: bool) -> None:
        hard = self._request.hard
        if (title in hard) != is_hard:
            self._request = replace(self._request, hard=hard ^ {title})
            self._read()

    def _read(self) -> None:
        call = partial(preview_of, self._request)
        if _needs_a_worker(self._request):
            self.import_button.setEnabled(False)
            self.summary.setText(tr("Reading…"))
            self.job.start(call)
        else:
            self._show(call())

    def _fail(self, error: InputError) -> None:
        self._show(Preview(problem=error))

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self.table.show_preview(preview, self._request.hard)
        self._follow(preview)
        self.summary.setText(
            trn(
                "{count} run was found. Check what each column is read as.",
                "{count} runs were found. Check what each column is read as.",
                preview.runs,
            )
            if preview.runs
            else tr("The table could not be read.")
        )
        self.problem.say(tr(preview.problem.message) if preview.problem else "")
        notes = [tr(note) for note in preview.notes]
        self.notes.say(("\n" if len(notes) <= _MOST_NOTES else " ").join(notes), "info")
        self.import_button.setEnabled(preview.result is not None)
        if preview.problem and preview.problem.place == ("decimal",):
            self.decimal.setFocus()

    def _follow(self, preview: Preview) -> None:
        """Show what the reader chose, and only the controls that apply."""
        grid, request = preview.grid, self._request
        if grid is not None:
            self.sheet.set_options((name, name) for name in grid.sheets)
            self.sheet.set_value(grid.sheet)
            self.encoding.set_value(grid.encoding)
            self.separator.set_value(grid.separator)
        if preview.table is not None:
            self.header_line.set_value(preview.table.header_line)
        factors = request.study.factors if request.study else ()
        has_hard = bool(request.hard) or any(factor.hard_to_change for factor in factors)
        shown = {
            "sheet": self.sheet.count() > 1,
            "encoding": isinstance(request.source, Path) and (grid is None or grid.encoding is not None),
            "separator": grid is None or grid.separator is not None,
            "whole_plots": has_hard and request.worksheet is None and WHOLE_PLOT not in preview.roles,
        }
        for key, field in self._fields.items():
            field.setVisible(shown.get(key, True))
