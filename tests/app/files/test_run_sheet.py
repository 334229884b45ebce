import re
from dataclasses import replace

import numpy as np
from driving import show
from projects import cake
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget
from studies import numeric, project_of, study_of

from factorwise.app.files.run_sheet import save_run_sheet


def printed(qtbot, monkeypatch, tmp_path, project):
    """The number of pages in the PDF, and every text drawn on them."""
    texts, draw = [], QPainter.drawText
    monkeypatch.setattr(QPainter, "drawText", lambda *given: (texts.append(given[-1]), draw(*given)))
    save_run_sheet(show(qtbot, QWidget()), project, tmp_path / "a.pdf")
    return len(re.findall(rb"/Type /Page\b", (tmp_path / "a.pdf").read_bytes())), texts


def test_included_runs_are_printed_in_run_order(qtbot, monkeypatch, tmp_path):
    sheet = replace(cake().worksheet, run_order=np.array([3, 4, 2, 1]), included=np.array([1, 0, 1, 1], bool))
    pages, texts = printed(qtbot, monkeypatch, tmp_path, replace(cake(), worksheet=sheet))
    at = texts.index("Exp No")
    assert (pages, texts[at + 1 : at + 8]) == (1, ["4", "3", "1", "Flour (g)", "400", "200", "200"])


def test_a_long_and_wide_sheet_loses_no_cell(qtbot, monkeypatch, tmp_path):
    points = 1000.5 + np.arange(30 * 25).reshape(30, 25)
    pages, texts = printed(qtbot, monkeypatch, tmp_path, project_of(study_of(numeric(25)), points))
    assert set(map(str, points.ravel())) <= set(texts)
    assert texts.count("Run Order") == pages > 2
