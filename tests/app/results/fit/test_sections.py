import numpy as np
import pytest
from PySide6.QtCore import QSizeF
from studies import grid, mixture, numeric, project_of, qualitative, study_of

from factorwise.app.plots.scene import Scene
from factorwise.app.results.fit.sections import report_gist, report_results, report_sections
from factorwise.app.theme import LIGHT

RNG = np.random.default_rng(1)
LEVELS = np.array([[a, q] for a in (-1, 0, 1) for q in (0, 2)] * 2)
PROJECTS = {
    "constant": project_of(study_of(numeric(2)), grid(2), y=np.zeros(4)),
    "saturated": project_of(study_of(numeric(2), "quadratic"), grid(2), y=[3, 5, 4, 9]),
    "two runs": project_of(study_of(numeric(1), analysis={"method": "pls"}), grid(1), y=[1, 2]),
    "lost level": project_of(
        study_of([*numeric(1), qualitative("Q", "a", "b", "c")], "quadratic"), LEVELS, y=RNG.random(12)
    ),
    "mixture": project_of(study_of(mixture("ABC"), "cubic"), RNG.dirichlet([1] * 3, 14), y=RNG.random(14)),
    "whole plots": project_of(study_of(numeric(3)), grid(3), whole_plot=np.arange(8) // 2, y=RNG.random(8)),
    "large": project_of(study_of(numeric(1)), RNG.uniform(-1, 1, (4000, 1)), y=RNG.normal(size=4000)),
}


@pytest.mark.parametrize("name", PROJECTS)
def test_every_step_has_a_sentence_and_plots_that_can_be_drawn(name):
    project = PROJECTS[name]
    results = report_results(project)
    sections = report_sections(project, results)
    texts = [report_gist(project, results), *(section.sentence for section in sections)]
    assert all(text and "nan" not in text for text in texts)
    for figure in (figure for section in sections for figure in section.figures):
        rows = Scene(figure, LIGHT, QSizeF(500, 300)).canvas.rows()
        assert 1 < len(rows) < 2000, figure.name


def test_a_thinned_plot_keeps_the_outlier():
    y = RNG.normal(size=4000) + 9 * (np.arange(4000) == 1233)
    project = project_of(study_of(numeric(1)), RNG.uniform(-1, 1, (4000, 1)), y=y)
    figure = report_sections(project, report_results(project))[4].figures[0]
    assert [note.text for note in Scene(figure, LIGHT, QSizeF(500, 300)).canvas.annotations] == ["1234"]
