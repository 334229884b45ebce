import numpy as np
import pytest
from driving import click_in_plot, settle, show, type_into
from studies import grid, mixture, numeric, project_of, qualitative, study_of

from factorwise.app.findings import RunKey
from factorwise.app.plots.canvas import Canvas
from factorwise.app.results.design.details import details_section
from factorwise.app.results.design.entries import built_entry
from factorwise.app.results.design.sections import report_results, report_sections
from factorwise.app.results.design.view import DesignView
from factorwise.app.theme import current_theme
from factorwise.core.designs.build import build_design
from factorwise.core.project.creation import project_from_design
from factorwise.core.worksheet.edits import set_included

THREE = (-1, 0, 1)


def drawn_text(sections):
    """Draws every figure, and returns all that the sections say."""
    said = []
    for section in sections:
        for figure in section.figures:
            figure.draw(canvas := Canvas(current_theme()))
            assert canvas.series and figure.caption
            said.append(figure.title)
        said += [section.sentence, *section.notes]
        for table in section.tables:
            said.append(table.title)
            said += [
                " ".join(column.text(cell) for column, cell in zip(table.columns, row, strict=True))
                for row in table.rows
            ]
    return "\n".join(said)


def test_the_view_follows_the_worksheet(qtbot, document):
    study = study_of(numeric(4), design={"type": "fractional-factorial", "runs": 8})
    document.load(project_from_design(build_design(study)))
    view = show(qtbot, DesignView(document), 1110, 640)
    settle(qtbot, view)
    comparison, tabs = view.comparison, view.comparison.tabs
    assert comparison.sentence.text().startswith("8 runs for 5 parameters, with a G-efficiency of 100.0%")
    click_in_plot(tabs.points.plot, RunKey(1))
    assert len(document.selection) == 1
    for pane in tabs.panes.values():
        tabs.setCurrentWidget(pane)
        assert pane.plots or pane.tables
    assert "D = A*B*C" in tabs.panes["details"].sentence.text()

    type_into(comparison.stakes["effect_size"], "2")
    assert document.project.study.design.effect_size == 2
    document.edit_worksheet("", set_included(document.project.worksheet, range(4), False))
    settle(qtbot, view)
    assert (
        "cannot estimate" in comparison.sentence.text() and "4 of the model's 5" in comparison.notice.text()
    )
    document.undo_stack.setIndex(0)
    settle(qtbot, view)
    assert comparison.stakes["effect_size"].value() == 1 and "8 runs" in comparison.sentence.text()


SLOPES = [{"name": "y", "derivatives": ["A"]}, {"name": "z", "terms": ["B"]}]


@pytest.mark.parametrize(
    ("project", "said"),
    [
        (
            project_of(study_of(numeric(3)), grid(3)[[0, 3, 5, 6]]),
            "-1 times the interaction B*C would be taken for A",
        ),
        (project_of(study_of(numeric(2), "quadratic"), grid(2)), "cannot estimate"),
        (project_of(study_of(mixture("ABC")), np.vstack([np.eye(3)] * 2)), "power is always low"),
        (project_of(study_of([qualitative("P", *"abc")]), [[0], [1], [2], [2]]), "Only 1 residual degree of"),
        (project_of(study_of(numeric(2), responses=SLOPES), grid(2)), "z: B"),
        (project_of(study_of(numeric(3)), grid(3), block=[0, 1, 1, 0, 1, 0, 0, 1]), "blocks are orthogonal"),
        (
            project_of(study_of(numeric(3)), grid(3), whole_plot=np.arange(8) % 4),
            "Fully randomised 8 48 100.0",
        ),
        (project_of(study_of(numeric(1)), [[-2], [2]]), "exceeds 100%"),
    ],
)
def test_the_report_explains_any_runs(project, said):
    assert said in drawn_text(report_sections(project, report_results(project)))


@pytest.mark.parametrize(
    ("design", "said"),
    [
        ({"type": "product", "runs": 16}, "A 0 0.2500"),
        ({"algorithm": "approximate", "runs": 9}, "0 0 0.096"),
        ({"algorithm": "branch-and-bound", "runs": 6}, "Near-best designs"),
        ({"criterion": "J", "bias_ratio": 0.5, "runs": 7, "effort": 0.05}, "At the bias ratio 0.5"),
    ],
)
def test_each_family_tells_its_details(design, said):
    """The masses are Dette and Röder's 3/8, 1/4, 3/8; the weight of the centre is Kiefer's 0.0962."""
    study = study_of(numeric(2, THREE), "quadratic", design=design)
    assert said in drawn_text([details_section(built_entry(study, study))])
