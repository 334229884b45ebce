import pytest
from driving import choose, click, settle, type_into
from PySide6.QtCore import Qt
from studies import numeric, qualitative, study_of
from wizard_driving import click_term, field, go_next, go_to, open_wizard, press, write


def at_model(qtbot, study):
    wizard = open_wizard(qtbot, study)
    return wizard, go_to(qtbot, wizard, "model")


def test_a_chip_cycles_and_the_count_follows(qtbot):
    wizard, page = at_model(qtbot, study_of([*numeric(2), qualitative("Q", "a", "b", "c")]))
    assert page.side.count.text() == "5 parameters"
    click_term(wizard, "A*Q")
    settle(qtbot, wizard)
    assert wizard.draft.study.model.terms == ("A", "B", "Q", "A*Q")
    assert (page.side.count.text(), page.side.needs.text()) == ("7 parameters", "At least 7 runs are needed.")
    press(Qt.Key.Key_Space)
    assert (wizard.draft.study.model.terms, wizard.draft.study.model.potential) == (None, ("A*Q",))
    click_term(wizard, "A*Q")
    assert wizard.draft.study.model.potential == ()


def test_row_switches_filter_and_the_limit_of_terms(qtbot):
    wizard, page = at_model(qtbot, study_of(numeric(30)))
    type_into(page.filter, "x17")
    click(page.rows["pairs"].switches["in"])
    assert len(wizard.draft.study.model.terms) == 30 + 29
    type_into(page.filter, "")
    click(page.rows["pairs"].switches["in"])
    model = wizard.draft.study.model
    assert (model.type, model.terms) == ("interaction", None)
    click(page.types["cubic"])
    assert "more than 2000 terms" in page.problem.text()
    assert wizard.draft.study.model == model
    assert [kind for kind, each in page.types.items() if each.isChecked()] == ["interaction"]


def test_typed_terms_and_advanced_keys(qtbot):
    wizard, page = at_model(qtbot, study_of([{"name": "A", "low": 1, "high": 2}, qualitative("Q", "a", "b")]))
    page.typed.setFocus()
    write("log(A), Q^2")
    assert "Q is qualitative" in page.problem.text()
    assert go_next(qtbot, wizard) == "model"
    type_into(page.typed, "log(A), A^4")
    click(page.add_button)
    assert [term.label for term in page.rows["other"].chips.terms] == ["A^4", "log(A)"]
    click(page.side.advanced.button)
    type_into(field(wizard, "model.tau"), "0.5")
    choose(field(wizard, "model.scaling"), "midrange")
    click(field(wizard, "model.intercept"))
    model = wizard.draft.study.model
    assert (model.terms, model.tau, model.scaling, model.intercept) == (
        ("A", "Q", "A^4", "log(A)"),
        0.5,
        "midrange",
        False,
    )


def test_automatic_potential_terms_become_a_list_when_clicked(qtbot):
    """Triefenbach's table 4.2: a linear model is guarded against the interactions."""
    wizard, page = at_model(qtbot, study_of(numeric(3)))
    click(page.side.automatic)
    assert wizard.draft.study.model.potential == "auto"
    click_term(wizard, "A*B")
    assert wizard.draft.study.model.potential == ("A*C", "B*C")
    assert not page.side.automatic.isChecked()


def test_the_closure_rule_is_kept_while_clicking(qtbot):
    """Dette and Röder's rule (7): A^2*B needs B."""
    wizard, page = at_model(qtbot, study_of(numeric(2), {"terms": ["A"]}))
    click(page.side.closure)
    click(page.higher.button)
    click_term(wizard, "A^2*B")
    assert wizard.draft.study.model.terms == ("A", "B", "A^2*B")
    click_term(wizard, "B")
    assert wizard.draft.study.model.terms == ("A",)


def test_a_product_design_is_offered_the_mending_terms(qtbot):
    wizard, page = at_model(
        qtbot, study_of(numeric(2), {"terms": ["A", "A^2*B"]}, design={"type": "product"})
    )
    assert go_next(qtbot, wizard) == "model"
    assert page.side.gaps.text().endswith(": B")
    click(page.side.mend_button)
    assert wizard.draft.study.model.terms == ("A", "B", "A^2*B")
    assert go_next(qtbot, wizard) == "compare"


def test_an_empty_model_is_refused(qtbot):
    wizard, page = at_model(qtbot, study_of(numeric(2), {"intercept": False}))
    click(page.rows["main"].switches["out"])
    assert go_next(qtbot, wizard) == "model"
    assert "no terms" in page.verdict.text()


@pytest.mark.parametrize(("runs", "role"), [(8, "warning"), (9, "good")])
def test_fewer_than_five_residual_degrees_of_freedom_are_warned_of(qtbot, runs, role):
    _, page = at_model(qtbot, study_of(numeric(3), design={"runs": runs}))
    assert f"leave {runs - 4} degrees" in page.verdict.text()
    assert page.verdict.property("role") == role


def test_a_model_too_large_for_the_family_leads_back_to_it(qtbot):
    wizard, page = at_model(qtbot, study_of(numeric(7), design={"type": "plackett-burman"}))
    click(page.types["interaction"])
    assert go_next(qtbot, wizard) == "model"
    assert "cannot estimate" in wizard.notice.text()
    click(wizard.mend_button)
    assert wizard.step.name == "objective"
    assert go_next(qtbot, wizard) == "model"


def test_an_uncontrolled_factor_costs_a_degree_of_freedom(qtbot):
    factors = [*numeric(2), {"name": "Damp", "type": "uncontrolled"}]
    _, page = at_model(qtbot, study_of(factors, design={"runs": 10}))
    assert "leave 6 degrees" in page.verdict.text()
