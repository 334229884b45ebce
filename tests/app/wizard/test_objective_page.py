from itertools import product

import numpy as np
import pytest
from driving import choose, click, settle, type_into
from studies import mixture, numeric, study_of
from wizard_driving import (
    choose_family,
    choose_objective,
    click_item,
    field,
    fill_factors,
    fill_row,
    finish,
    go_next,
    go_to,
    open_wizard,
)

from factorwise.core.designs.families import FAMILIES


def corners(x):
    return x[(np.abs(x) == 1).all(axis=1)]


def rows(x):
    return set(map(tuple, x.round(6).tolist()))


def is_orthogonal(x):
    return np.allclose(x.T @ x, np.diag((x**2).sum(axis=0)))


def zeros(x):
    return set((x == 0).sum(axis=1).tolist())


# Each family with the objective and factors to try it on, and its definition as a test of the runs.
PATTERNS = {
    "optimal": ("screening", numeric(3), lambda x: len(rows(corners(x))) == 8),
    "full-factorial": (
        "screening",
        numeric(3),
        lambda x: rows(corners(x)) == set(product((-1, 1), repeat=3)),
    ),
    "fractional-factorial": (
        "screening",
        numeric(5),
        lambda x: len(corners(x)) == abs(corners(x).prod(axis=1).sum()) == 16,
    ),
    "plackett-burman": ("screening", numeric(9), lambda x: len(corners(x)) == 12 and is_orthogonal(x)),
    "central-composite": ("optimization", numeric(3), lambda x: zeros(x) == {0, 2, 3} and len(rows(x)) == 15),
    "box-behnken": ("optimization", numeric(3), lambda x: zeros(x) == {1, 3} and len(rows(x)) == 13),
    "definitive-screening": (
        "screening",
        numeric(6),
        lambda x: rows(x) == rows(-x) and 1 in zeros(x) and is_orthogonal(x),
    ),
    "simplex-lattice": (
        "optimization",
        mixture("ABC"),
        lambda x: len(rows(x[(2 * x % 1 == 0).all(axis=1)])) == 6,
    ),
    "simplex-centroid": ("optimization", mixture("ABCD"), lambda x: len(rows(x)) == 15),
    "extreme-vertices": (
        "screening",
        mixture("ABC", high=0.75),
        lambda x: len(rows(x[x.max(axis=1) == 0.75])) == 6,
    ),
    "product": ("optimization", numeric(2), lambda x: rows(x) == set(product((-1, 0, 1), repeat=2))),
    "latin-hypercube": (
        "screening",
        numeric(2),
        lambda x: np.allclose(np.diff(np.sort(x, axis=0), 2, axis=0), 0) and np.ptp(x) > 1,
    ),
}


def at_objective(qtbot, study):
    wizard = open_wizard(qtbot, study)
    return wizard, go_to(qtbot, wizard, "objective")


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_is_found_in_the_worksheet(qtbot, family):
    objective, factors, is_of_family = PATTERNS[family]
    wizard, page = at_objective(qtbot, study_of(factors, objective="robustness"))
    choose_objective(qtbot, wizard, objective)
    choose_family(qtbot, wizard, family)
    promised = next(entry.runs for entry in page.families.entries if entry.type == family)
    project = finish(qtbot, wizard)
    assert project.origin.study.design.type == family
    assert len(project.worksheet) == promised
    assert is_of_family(project.worksheet.settings)


def test_a_family_that_would_break_a_constraint_cannot_be_picked(qtbot):
    wizard, page = at_objective(qtbot, study_of(numeric(3), constraints=["A + B <= 1"]))
    index = page.families.index_of("full-factorial")
    assert "would break the constraint" in index.data()
    click_item(page.families, index)
    assert wizard.draft.study.design.type == "optimal"


def test_optimisation_proposes_a_quadratic_model_and_the_i_criterion(qtbot):
    wizard, _ = at_objective(qtbot, study_of(numeric(3), constraints=["A + B <= 1"]))
    choose_objective(qtbot, wizard, "optimization")
    assert (wizard.draft.study.model.type, wizard.draft.study.design.criterion) == ("quadratic", "I")


def test_a_familys_own_keys_survive_a_look_at_another(qtbot):
    wizard, page = at_objective(qtbot, study_of(numeric(5)))
    choose_family(qtbot, wizard, "fractional-factorial")
    type_into(field(wizard, "resolution"), "")
    click(page.advanced.button)
    type_into(field(wizard, "generators"), "D = A*B, E = -A*C")
    click(field(wizard, "foldover"))
    choose_family(qtbot, wizard, "central-composite")
    choose(field(wizard, "alpha"), "rotatable")
    assert not field(wizard, "foldover").isVisible()
    choose_family(qtbot, wizard, "fractional-factorial")
    design = wizard.draft.study.design
    assert (design.generators, design.foldover, design.alpha) == (("D = A*B", "E = -A*C"), True, "face")


def test_a_typed_run_count_overrules_the_proposed_resolution(qtbot):
    wizard, page = at_objective(qtbot, study_of(numeric(7)))
    choose_family(qtbot, wizard, "fractional-factorial")
    type_into(field(wizard, "center_points"), "0")
    type_into(field(wizard, "runs"), "8")
    settle(qtbot, wizard)
    assert (page.sizing.runs, page.obstacle()) == (8, "")


def test_blocks_and_replicates_reach_the_worksheet(qtbot):
    wizard, _ = at_objective(qtbot, study_of(numeric(3), design={"type": "full-factorial"}))
    type_into(field(wizard, "blocks"), "2")
    choose(field(wizard, "analysis.blocks"), "random")
    type_into(field(wizard, "replicates"), "2")
    project = finish(qtbot, wizard)
    assert (len(project.worksheet), project.study.analysis.blocks) == (16, "random")
    assert len(set(project.worksheet.block)) >= 2


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("blocks", "two", "Enter how many"),
        ("blocks", "3, 3", "add up to 6"),
        ("replicates", "0", "1 or more"),
        ("center_points", "1.5", "whole number"),
        ("replicates", "9999", "10000"),
    ],
)
def test_a_bad_key_stops_next_and_stays(qtbot, key, text, cause):
    wizard, page = at_objective(qtbot, study_of(numeric(3), design={"type": "full-factorial"}))
    type_into(field(wizard, key), text)
    assert go_next(qtbot, wizard) == "objective"
    assert cause in page.obstacle().replace(",", "")
    assert field(wizard, key).text() == text


def test_ticking_hard_to_change_gives_a_split_plot_and_unticking_ends_it(qtbot):
    wizard = open_wizard(qtbot)
    fill_factors(wizard, numeric(3))
    fill_row(wizard.page.factors, 0, hard_to_change=True)
    page = go_to(qtbot, wizard, "objective")
    assert "at least 2" in page.forms[1].lines["whole_plots"].text()
    type_into(field(wizard, "whole_plots"), "1")
    assert go_next(qtbot, wizard) == "objective"
    type_into(field(wizard, "whole_plots"), "4")
    sheet = finish(qtbot, wizard).worksheet
    assert (
        len(set(sheet.whole_plot)) == len(set(zip(sheet.whole_plot, sheet.settings[:, 0], strict=True))) == 4
    )
    fill_row(go_to(qtbot, wizard, "factors").factors, 0, hard_to_change=True)
    assert finish(qtbot, wizard).worksheet.whole_plot is None


def test_factors_that_no_design_can_set_lead_back_to_their_page(qtbot):
    wizard, _ = at_objective(qtbot, study_of([{"name": "Damp", "type": "uncontrolled"}]))
    assert go_next(qtbot, wizard) == "objective"
    click(wizard.mend_button)
    assert wizard.step.name == "factors"


def test_a_flat_model_that_was_brought_along_is_not_passed_off_as_recommended(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(3), objective="optimization", constraints=["A + B <= 1"]))
    page = go_to(qtbot, wizard, "objective")
    assert page.families.recommendation(page.families.entries[0]).endswith("another model: Quadratic")
    assert "cannot bend" in page.verdict.text()
    page = go_to(qtbot, wizard, "model")
    click(page.types["quadratic"])
    settle(qtbot, wizard)
    assert "cannot bend" not in page.verdict.text()
