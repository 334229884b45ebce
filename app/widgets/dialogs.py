"""Questions, error messages and file dialogs."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from factorwise.app.language import tr
from factorwise.app.preferences import preference, preferences
from factorwise.core.messages import InputError


def show_error(parent: QWidget, error: InputError) -> None:
    inform(parent, tr(error.message), QMessageBox.Icon.Warning)


def inform(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Information) -> None:
    box = _message_box(parent, text, icon)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, question: str, answers: Mapping[str, str]) -> str | None:
    """The key of the chosen answer, or None for Cancel. The first answer is the default."""
    box = _message_box(parent, question, QMessageBox.Icon.Question)
    buttons = {key: box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for key, text in answers.items()}
    box.setEscapeButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons.values())))
    box.exec()
    answer = next((key for key, button in buttons.items() if button is box.clickedButton()), None)
    box.deleteLater()
    return answer


def may_discard(parent: QWidget, question: str) -> bool:
    return ask(parent, question, {"discard": tr("Discard")}) is not None


def _message_box(parent: QWidget, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Factorwise")
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def safe_file_name(text: str) -> str:
    """Users' text as a file name that every system takes."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "_", text).strip(" .")[:80] or "untitled"


def choose_file_to_open(parent: QWidget, title: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps a description to its endings, as in {"Tables": "csv xlsx"}."""
    dialog = _file_dialog(parent, title, kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_file_to_save(parent: QWidget, title: str, kinds: Mapping[str, str], name: str) -> Path | None:
    """A path with one of the endings; `name` is the proposal, without an ending."""
    dialog = _file_dialog(parent, title, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    endings = dict(zip(dialog.nameFilters(), (each.split()[0] for each in kinds.values()), strict=True))
    dialog.setDefaultSuffix(next(iter(endings.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(endings[chosen]))
    dialog.selectFile(safe_file_name(name))
    path = _chosen(dialog)
    if path is None or path.suffix.lower()[1:] in " ".join(kinds.values()).split():
        return path
    # A name such as "pH 7.5" looks as if it had an ending, so the dialog adds none and checks the wrong file.
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    question = tr("{name} exists already. Replace it?", name=path.name)
    return path if not path.exists() or ask(parent, question, {"yes": tr("Replace")}) else None


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, {})
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def _file_dialog(parent: QWidget, title: str, kinds: Mapping[str, str]) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, preference("folder", documents))
    patterns = {text: " ".join(f"*.{each}" for each in endings.split()) for text, endings in kinds.items()}
    dialog.setNameFilters([f"{text} ({pattern})" for text, pattern in patterns.items()])
    return dialog


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is not None:
        preferences().setValue("folder", str(path if path.is_dir() else path.parent))
    return path
