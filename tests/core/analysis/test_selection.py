import numpy as np
import pytest
import statsmodels.api as sm
from fitting import analysed, hald, notes
from pytest import approx
from studies import grid, mixture, numeric, project_of, study_of

from factorwise.core.analysis.analysis import analyse_response
from factorwise.core.analysis.editing import selected_terms, term_options, toggle_term
from factorwise.core.designs.build import build_design
from factorwise.core.study.terms import INTERCEPT, parse_term


def analysis_of(project):
    return analyse_response(project.study, project.worksheet, "y")


def steps(analysis):
    return [{"enter": "+", "remove": "-"}[step.action] + step.term.label for step in analysis.fit.steps]


def test_stepwise_on_the_hald_data_follows_draper_and_smith():
    found = analysis_of(hald(selection="stepwise", f_enter=4))
    assert steps(found) == ["+x4", "+x1", "+x2", "-x4"]
    assert [step.f for step in found.fit.steps] == approx([22.80, 108.22, 5.03, 1.86], abs=0.005)


def test_a_protected_term_stays():
    assert steps(analysis_of(hald(selection="backward"))) == ["-x3", "-x4"]
    assert steps(analysis_of(hald(selection="backward", protected=["x3"]))) == ["-x4"]


def test_a_circle_ends_with_a_note():
    assert "circle" in notes(analysis_of(hald(selection="stepwise", f_enter=1, f_remove=30)))


@pytest.mark.parametrize("selection", ["forward", "backward", "stepwise"])
@pytest.mark.parametrize(("hierarchy", "kept"), [(True, ("A", "B", "A*B")), (False, ("A*B",))])
def test_an_interaction_without_main_effects_is_found(selection, hierarchy, kept):
    points = np.tile(grid(3), (2, 1))
    y = 4 * points[:, 0] * points[:, 1] + np.repeat([1, -1], 8)
    study = study_of(numeric(3), "interaction", analysis={"selection": selection, "hierarchy": hierarchy})
    assert analysed(study, points, y).fit.model.labels[1:] == kept


def test_forward_selection_takes_more_terms_than_runs_and_backward_says_it_cannot():
    rng = np.random.default_rng(1)
    points = rng.uniform(-1, 1, (10, 14))
    y = 9 * points[:, 12] + rng.normal(0, 0.1, 10)
    assert steps(analysed(study_of(numeric(14), analysis={"selection": "forward"}), points, y))[0] == "+M"
    assert "Try forward" in notes(
        analysed(study_of(numeric(14), analysis={"selection": "backward"}), points, y)
    )


def test_a_mixture_keeps_its_components():
    rng = np.random.default_rng(2)
    points = rng.dirichlet([1, 1, 1], 20)
    study = study_of(mixture("ABC"), analysis={"selection": "backward"})
    assert analysed(study, points, 5 * points[:, 0] + rng.normal(0, 0.1, 20)).fit.model.labels == (
        "A",
        "B",
        "C",
    )


@pytest.mark.parametrize(("extra_runs", "lost"), [(0, 0), (4, 0), (4, 1)])
def test_definitive_screening_finds_the_model_behind_the_results(extra_runs, lost):
    design = {"type": "definitive-screening", "extra_runs": extra_runs}
    analysis = {"selection": "definitive-screening", "p_enter": 0.01, "p_remove": 0.01}
    study = study_of(numeric(8), design=design, analysis=analysis)
    points = build_design(study).runs.points[lost:]
    a, b, c = points.T[:3]
    y = 6 * a + 4 * b - 5 * c + 2 * a * b + 3 * c * c + np.random.default_rng(3).normal(0, 0.2, len(a))
    found = analysed(study, points, y)
    assert found.fit.model.labels == ("Intercept", "A", "B", "C", "A*B", "C^2")
    assert ("too few extra runs" in notes(found)) == (extra_runs == 0 or lost == 1)


def test_definitive_screening_without_extra_runs_finds_most_factors_active():
    analysis = {"selection": "definitive-screening"}
    study = study_of(numeric(6), design={"type": "definitive-screening"}, analysis=analysis)
    points = build_design(study).runs.points
    y = points @ [6, -4, 5, 3, 0, 4] + np.random.default_rng(3).normal(0, 0.2, len(points))
    found = analysed(study, points, y)
    assert found.fit.model.labels[:6] == ("Intercept", "A", "B", "C", "D", "F") and "confirm" in notes(found)


def test_terms_outside_the_model_show_their_p_if_added():
    project = hald(selection="backward")
    options = {option.term.label: option for option in term_options(analysis_of(project))}
    peer = sm.OLS(project.worksheet.results["y"], sm.add_constant(project.worksheet.settings[:, :3])).fit()
    assert not options["x3"].is_in and options["x3"].p == approx(peer.pvalues[3])


def test_toggling_keeps_the_hierarchy():
    study = study_of(numeric(3, low=1, high=2), {"terms": ["C"]})
    study = toggle_term(study, "y", parse_term("A^2*log(B)", study), {})
    assert set(study.responses[0].fit_terms) == {"A", "C", "log(B)", "A^2", "A*log(B)", "A^2*log(B)"}
    study = toggle_term(study, "y", parse_term("A", study), {})
    assert study.responses[0].fit_terms == ("C", "log(B)")
    assert toggle_term(study, "y", INTERCEPT, {}).responses[0].intercept is False


def test_a_choice_by_hand_keeps_what_selection_found_for_other_responses():
    study = study_of(numeric(3), analysis={"selection": "forward"}, responses=[{"name": "y"}, {"name": "z"}])
    points, noise = grid(3), 0.1 * grid(3).prod(axis=1)
    project = project_of(study, points, y=points[:, 0] + noise, z=points[:, 2] + noise)
    selected = selected_terms(study, project.worksheet, analysis_of(project).fit)
    study = toggle_term(study, "y", parse_term("B", study), selected)
    assert [each.fit_terms for each in study.responses] == [("A", "B"), ("C",)]
    assert study.analysis.selection == "none"
