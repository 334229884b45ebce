"""Writes a project's report or plots in one call, with or without a display."""

import sys
from functools import cache
from pathlib import Path

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QGuiApplication

from factorwise.app.report.contents import Report, compose
from factorwise.app.report.formats import REPORT_FORMATS, save_plots, save_report
from factorwise.app.report.parts import compute_results, needed_modules
from factorwise.app.report.steps import finish
from factorwise.core.messages import InputError, msg
from factorwise.core.project.project import Project


def write_report(project: Project, path: Path) -> None:
    if path.suffix.lower() not in REPORT_FORMATS:
        raise InputError(
            msg("A report's name must end in .html or .pdf, and '{name}' does not.", name=path.name)
        )
    finish(save_report(_report_of(project), path))


def write_plots(project: Project, folder: Path) -> None:
    finish(save_plots(_report_of(project), folder))


def _report_of(project: Project) -> Report:
    _application()
    return finish(compose(project, compute_results(project, needed_modules(project))))


@cache
def _application() -> QCoreApplication:
    """Fonts need one. On Windows and macOS only the native platform finds them."""
    offscreen = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
    return QCoreApplication.instance() or QGuiApplication(["factorwise", *offscreen])
