"""Every kind of study gives an optimum that it allows, and pages whose plots can be painted and exported."""

import numpy as np
import pytest
from studies import mixture, numeric, project_of, qualitative, study_of

from factorwise.app.plots.export import PictureSize, figure_csv, figure_image
from factorwise.app.results.optimise import sections as optimise
from factorwise.app.results.predict import sections as predict
from factorwise.core.region.region import build_region

OVEN = qualitative("Oven", "gas", "wood")
AIR = {"name": "Air", "type": "uncontrolled"}
# Factors, model, the response's own keys, the study's tables, and the column that groups the runs.
KINDS = {
    "one factor": (numeric(1, tolerance=0.1), "quadratic", {}, {}, None),
    "levels only": ([OVEN, qualitative("Tin", "a", "b", "c")], "interaction", {}, {}, None),
    "two components": (mixture("AB"), "quadratic", {}, {}, None),
    "mixture and process": (
        [*mixture("ABC", precision=0.05), *mixture("D", low=0.1, high=0.3), *numeric(["T"]), OVEN],
        "linear",
        {},
        {"optimization": {"panels": ["D", "Oven"], "locked": {"Oven": "wood"}}},
        None,
    ),
    "uncontrolled and constant": (
        [*numeric(1), AIR, {"name": "K", "type": "constant", "value": "steel"}],
        "linear",
        {},
        {"objective": "robustness", "optimization": {"points": [{"A": 3, "Gone": 1}]}},
        None,
    ),
    "function undefined in part": (numeric(2), {"terms": ["A", "log(B+1)"]}, {}, {}, None),
    "intercept only": (numeric(2), "linear", {"fit_terms": []}, {"objective": "robustness"}, None),
    "inverse": (numeric(2), "quadratic", {"transform": "inverse"}, {"constraints": ["A*B <= 0.2"]}, None),
    "pls": (numeric(3), "interaction", {}, {"analysis": {"method": "pls"}}, None),
    "blocks": (numeric(2), "interaction", {}, {}, "block"),
    "split-plot": (numeric(2), "interaction", {}, {"objective": "robustness"}, "whole_plot"),
    "saturated": (numeric(23), "linear", {}, {"objective": "robustness"}, None),
}


def project_for(kind):
    factors, model, keys, tables, grouping = KINDS[kind]
    study = study_of(
        factors, model, responses=[{"name": "y", "goal": "maximize", "min": 9, **keys}], **tables
    )
    rng = np.random.default_rng(0)
    points = build_region(study).sample(24, rng)
    points = np.where(np.isnan(points), rng.normal(size=points.shape), points)
    groups = {grouping: np.arange(24) // 4} if grouping else {}
    return project_of(study, points, y=10 + points[:, 0] + rng.normal(0, 0.3, 24), **groups)


@pytest.mark.parametrize("kind", KINDS)
def test_pages_are_complete(kind):
    project = project_for(kind)
    decision, assurance = optimise.report_results(project)
    assert not decision.experiment.is_outside(
        np.array([each.point for each in decision.optimum.solutions])
    ).any()
    assert decision.optimum.best.desirability > 0.5
    sections = predict.report_sections(project, decision.experiment)
    sections += optimise.report_sections(project, (decision, assurance))
    assert [section.title for section in sections[:4]] == [
        "Predictions",
        "Best settings",
        "Sweet spot",
        "Design space",
    ]
    for section in sections:
        cells = [
            column.text(cell)
            for table in section.tables
            for row in table.rows
            for column, cell in zip(table.columns, row, strict=True)
        ]
        assert section.sentence and "nan" not in " ".join([section.sentence, *section.notes, *cells]).split()
        for figure in section.figures:
            assert not figure_image(figure, PictureSize(dpi=40)).isNull()
            assert figure_csv(figure).count(b"\n") > 1
