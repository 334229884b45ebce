"""Keeps a recovery copy of the study in the wizard, which may hold the results of runs already made."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import QObject, QTimer

from factorwise.app.files.autosave import Session
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project
from factorwise.core.project.recovery import Source, write_snapshot
from factorwise.core.study.checks import check_study
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet

_TYPING_MILLISECONDS = 400


class DraftCopy(QObject):
    """While the study is unsound, as it is halfway through a row, the last sound one stays."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._session = Session()
        self._study = Study()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._pause.timeout.connect(lambda: self.keep(self._study))

    def keep_soon(self, study: Study) -> None:
        self._study = study
        self._pause.start()

    def keep(self, study: Study) -> None:
        with suppress(OSError, InputError):
            check_study(study)
            folder = self._session.folder / "draft"
            self._session.prepare(folder)
            no_runs = new_worksheet(study, Runs(np.empty((0, len(study.factors)))))
            write_snapshot(
                folder, Project(study=study, worksheet=no_runs), Source(study.title, is_draft=True)
            )

    def discard(self) -> None:
        self._pause.stop()
        self._session.remove()
