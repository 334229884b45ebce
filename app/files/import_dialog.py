"""The ways to import a table: choose it, preview it, correct it."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from factorwise.app.document import Document
from factorwise.app.files.conflicts_dialog import ConflictsDialog
from factorwise.app.files.preview_dialog import PreviewDialog
from factorwise.app.language import tr
from factorwise.app.widgets import dialogs
from factorwise.core.messages import InputError
from factorwise.core.project.grid import TableOptions
from factorwise.core.project.merging import Merge, merged
from factorwise.core.project.preview import Request
from factorwise.core.project.project import Project
from factorwise.core.project.sources import TABLE_ENDINGS, Pasted
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet


def choose_table(parent: QWidget) -> Path | None:
    return dialogs.choose_file_to_open(parent, tr("Import a table"), {tr("Tables"): " ".join(TABLE_ENDINGS)})


def import_worksheet(parent: QWidget, study: Study) -> Worksheet | None:
    """The runs of a table that the user chooses, read for this study."""
    path = choose_table(parent)
    result = path and _previewed(parent, Request(source=path, study=study, options=TableOptions()))
    return result.worksheet if isinstance(result, Project) else None


def import_project(parent: QWidget, source: Path | Pasted) -> Project | None:
    """A project for existing data, with a proposed study."""
    result = _previewed(parent, Request(source=source, options=TableOptions(exclude_unset=True)))
    return result if isinstance(result, Project) else None


def import_results(parent: QWidget, document: Document, source: Path | Pasted | None = None) -> None:
    """Merge a table into the open worksheet, as one step that can be undone."""
    source, project = source or choose_table(parent), document.project
    study, worksheet = project.study, project.worksheet
    merge = source and _previewed(
        parent, Request(source=source, study=study, worksheet=worksheet, options=TableOptions())
    )
    if not isinstance(merge, Merge):
        return
    taken, add_runs = [], False
    if merge.conflicts or merge.new_runs:
        dialog = ConflictsDialog(parent, project, merge)
        is_accepted = dialog.exec()
        taken, add_runs = dialog.conflicts.taken_changes(), dialog.add_runs.isChecked()
        dialog.deleteLater()
        if not is_accepted:
            return
    elif not merge.fills:
        dialogs.inform(parent, tr("The table holds nothing that the worksheet does not have already."))
    try:
        if (changed := merged(study, worksheet, merge, taken, add_runs=add_runs)) is not worksheet:
            document.edit_worksheet(tr("Import results"), changed)
    except InputError as error:
        dialogs.show_error(parent, error)


def _previewed(parent: QWidget, request: Request) -> Project | Merge | None:
    dialog = PreviewDialog(parent, request)
    result = dialog.preview.result if dialog.exec() else None
    dialog.deleteLater()
    return result
