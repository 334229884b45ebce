from dataclasses import replace

import pytest
from driving import choose, click, settle, type_into
from PySide6.QtCore import Qt
from studies import mixture, numeric, qualitative, study_of
from wizard_driving import (
    add_constraint,
    click_cell,
    fill_factors,
    fill_row,
    go_next,
    go_to,
    open_wizard,
    paste_at,
    press,
    type_cell,
    write,
)

from factorwise.app.language import Catalogue, use_catalogue
from factorwise.app.wizard.constraint_editors import ExclusionEditor, LinearEditor
from factorwise.core.study.checks import check_study
from factorwise.core.study.factors import Factor

CONTROL = Qt.KeyboardModifier.ControlModifier


def test_factors_are_entered_by_keyboard_alone(qtbot):
    wizard = open_wizard(qtbot)
    write("Temp\t\t20\t80.125\t°C\t0.125\nOven\t\t\t\t\tgas, electric\t \nSpeed\t\t\t\t\t10, 50, 20\n")
    write("Oil\tmi\t0.1\n")
    assert wizard.draft.study.factors == (
        Factor(name="Temp", low=20, high=80.125, unit="°C", precision=0.125),
        Factor(name="Oven", type="qualitative", levels=("gas", "electric"), hard_to_change=True),
        Factor(name="Speed", type="multilevel", levels=(10, 50, 20)),
        Factor(name="Oil", type="mixture", low=0.1),
    )
    write("\t")
    assert not wizard.page.factors.table.hasFocus()


def test_every_type_and_key_can_be_set(qtbot):
    wizard = open_wizard(qtbot)
    page = wizard.page
    type_into(page.title, "Cake")
    click(page.tolerances)
    fill_factors(
        wizard,
        [
            {"name": "Flour", "type": "mixture", "low": 10, "precision": 5},
            {"name": "Sugar", "type": "mixture", "tolerance": 0.5},
            {"name": "Damp", "type": "uncontrolled"},
            {"name": "Tin", "type": "constant", "levels": "round"},
            {"name": "Time", "type": "constant", "levels": 40},
        ],
    )
    type_into(page.total, "100")
    study = wizard.draft.study
    assert (study.title, study.mixture_total) == ("Cake", 100)
    assert study.factors == (
        Factor(name="Flour", type="mixture", low=10, precision=5),
        Factor(name="Sugar", type="mixture", tolerance=0.5),
        Factor(name="Damp", type="uncontrolled"),
        Factor(name="Tin", type="constant", value="round"),
        Factor(name="Time", type="constant", value=40),
    )
    assert go_next(qtbot, wizard) == "responses"


@pytest.mark.parametrize(
    "text",
    [
        "A\t-1\t2\tg\nB\t3\t4\t\n",
        "A\tquantitative\t-1\t2\tg\r\nB\t\t3\t4\r\n",
        "UNIT\tname\tRemark\tHigh\tLow\ng\tA\tx\t2\t-1\n\tB\ty\t4\t3",
    ],
)
def test_paste_with_or_without_types_and_header(qtbot, text):
    wizard = open_wizard(qtbot)
    paste_at(wizard.page.factors, 0, "name", text)
    assert wizard.draft.study.factors == (
        Factor(name="A", low=-1, high=2, unit="g"),
        Factor(name="B", low=3, high=4),
    )


def test_copied_rows_paste_as_the_same_factors(qtbot):
    study = study_of([*numeric(1, hard_to_change=True), qualitative("=Q", "a, b", 'c; "d"')])
    source = open_wizard(qtbot, study)
    press(Qt.Key.Key_A, CONTROL)
    press(Qt.Key.Key_C, CONTROL)
    source.close()
    target = open_wizard(qtbot)
    press(Qt.Key.Key_V, CONTROL)
    assert target.draft.study.factors == study.factors


def test_decimal_commas(qtbot):
    use_catalogue(Catalogue(decimal_point=","))
    wizard = open_wizard(qtbot)
    write("A\t\t0,5\t1,5\nB\t\t\t\t\t0,1; 0,25\n")
    first, second = wizard.draft.study.factors
    assert (first.low, first.high, second.levels) == (0.5, 1.5, (0.1, 0.25))


@pytest.mark.parametrize(
    ("key", "bad", "good", "cause"),
    [
        ("high", "-1", "1", "Widen the range"),
        ("high", "-2", "1", "Swap them"),
        ("low", "cold", "-1", "'cold' is not a number"),
        ("name", "A", "B", "used twice"),
        ("name", "y", "B", "A response is called 'y'"),
        ("name", "Block", "B", "Choose another"),
        ("precision", "5", "0.5", "Make it finer"),
        ("precision", "0", "0.5", "above zero"),
        ("levels", "one", "one, two", "at least two levels"),
        ("levels", "a, a", "a, b", "same level twice"),
    ],
)
def test_a_bad_cell_is_explained_as_it_is_typed_and_kept(qtbot, key, bad, good, cause):
    wizard = open_wizard(qtbot, study_of(numeric(2)))
    panel = wizard.page.factors
    click_cell(panel, 1, key)
    write(bad)
    assert cause in panel.notice.text()
    assert go_next(qtbot, wizard) == "factors"
    assert cause in panel.notice.text()
    assert panel.rows.entries[1].text(panel.rows.column(key)) == bad
    write(good)  # Next has put the cursor in the cell
    assert go_next(qtbot, wizard) == "responses"


def test_escape_takes_back_the_text_and_its_problem(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(2)))
    click_cell(wizard.page.factors, 0, "low")
    write("x")
    press(Qt.Key.Key_Escape)
    assert not wizard.page.obstacle()
    assert not wizard.page.factors.rows.is_edited


def test_an_empty_table_complains_only_on_next(qtbot):
    wizard = open_wizard(qtbot)
    assert not wizard.page.factors.notice.isVisible()
    assert go_next(qtbot, wizard) == "factors"
    assert "Add at least one" in wizard.page.factors.notice.text()


def test_a_change_of_type_and_back_loses_nothing(qtbot):
    study = study_of(numeric(2))
    wizard = open_wizard(qtbot, study)
    fill_row(wizard.page.factors, 0, type="qualitative")
    assert wizard.draft.study.factors[0].low is None
    fill_row(wizard.page.factors, 0, type="quantitative")
    assert wizard.draft.study == study


def mentioning_study():
    return study_of(
        [*numeric(2), qualitative("Q", "a", "b")],
        {"terms": ["A", "B", "Q", "A*B", "A^2"], "potential": ["B^2"]},
        constraints=["A + 2*B <= 2"],
        responses=[{"name": "y", "derivatives": ["A", "B"]}],
        design={"balance": "Q", "inclusions": [{"A": 1, "B": 0, "Q": "a"}]},
    )


def test_names_are_swapped_everywhere_by_way_of_a_duplicate(qtbot):
    wizard = open_wizard(qtbot, mentioning_study())
    type_cell(wizard.page.factors, 0, "name", "B")
    type_cell(wizard.page.factors, 1, "name", "A")
    study = wizard.draft.study
    assert study.constraints == ("B + 2*A <= 2",)
    assert wizard.page.constraints.rows.index(0, 0).data() == "B + 2*A <= 2"
    assert study.model.terms == ("B", "A", "Q", "B*A", "B^2")
    assert study.design.inclusions == ({"B": 1, "A": 0, "Q": "a"},)


def test_removing_a_factor_leaves_no_dead_end_and_can_be_undone(qtbot):
    before = mentioning_study()
    wizard = open_wizard(qtbot, before)
    page = wizard.page
    click_cell(page.factors, 1, "name")
    click(page, "Remove factor")
    assert "no factor 'B'" in page.constraints.list.notice.text()
    click_cell(page.factors, 0, "name")
    press(Qt.Key.Key_Z, CONTROL)
    assert wizard.draft.study == before
    press(Qt.Key.Key_Z, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    click_cell(page.constraints.list, 0, "constraint")
    click(page, "Remove constraint")
    assert go_next(qtbot, wizard) == "responses"
    check_study(wizard.draft.study)
    assert wizard.draft.study.model.terms == ("A", "Q", "A^2")


def test_terms_that_a_new_type_cannot_support_are_announced_and_removed(qtbot):
    wizard = open_wizard(qtbot, replace(mentioning_study(), constraints=()))
    fill_row(wizard.page.factors, 0, levels="x, y")
    fill_row(wizard.page.factors, 2, low=0, high=1)
    fill_factors(wizard, [{"name": "New one", "low": 0, "high": 1}])
    assert "A^2" in wizard.page.unsupported.text()
    go_to(qtbot, wizard, "responses")
    study = wizard.draft.study
    check_study(study)
    assert study.model.terms == ("A", "B", "Q", "A*B", "`New one`")
    assert (study.design.balance, study.responses[0].derivatives) == (None, {"B": None})


def test_the_editors_write_constraints(qtbot):
    wizard = open_wizard(qtbot, study_of([*numeric(["A", "Flow rate"]), qualitative("Oven", "gas", "it's")]))
    click(wizard.page.constraints.linear_button)
    linear = wizard.findChild(LinearEditor)
    type_into(linear.weights["A"], "1")
    type_into(linear.weights["Flow rate"], "-2.5")
    choose(linear.relation, ">=")
    assert not linear.add_button.isEnabled()
    type_into(linear.limit, "-3")
    click(linear.add_button)
    click(wizard.page.constraints.exclusion_button)
    exclusion = wizard.findChild(ExclusionEditor)
    choose(exclusion.choices["A"], " > ")
    type_into(exclusion.limits["A"], "0.5")
    choose(exclusion.choices["Oven"], " == 'it''s'")
    click(exclusion.add_button)
    assert wizard.draft.study.constraints == (
        "A - 2.5*`Flow rate` >= -3",
        "not (A > 0.5 and Oven == 'it''s')",
    )
    assert go_next(qtbot, wizard) == "responses"


def test_a_name_with_a_space_needs_no_backticks(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(["Flow", "Flow rate"])))
    add_constraint(wizard, "Flow + Flow rate <= 1")
    assert wizard.draft.study.constraints == ("Flow + `Flow rate` <= 1",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A + Bb <= 1", "no factor 'Bb'"),
        ("A + B", "must compare"),
        ("A + B <= -1", "'A >= 0.5', 'A + B <= -1'"),
    ],
)
def test_a_bad_constraint_is_explained_and_kept(qtbot, text, cause):
    wizard = open_wizard(qtbot, study_of(numeric(2), constraints=["A >= 0.5"]))
    add_constraint(wizard, text)
    assert go_next(qtbot, wizard) == "factors"
    assert cause in wizard.page.constraints.list.notice.text()
    assert wizard.draft.study.constraints[1] == text


def test_the_picture_follows_the_entries_and_tells_of_unreachable_bounds(qtbot):
    wizard = open_wizard(qtbot, study_of(mixture("ABC", high=0.9)))
    region = wizard.page.region
    fill_row(wizard.page.factors, 0, low=0.3)
    settle(qtbot, wizard)
    assert "B cannot reach its high" in region.notes.text()
    choose(region.axes[0], "B")
    settle(qtbot, wizard)
    assert [choice.value() for choice in region.axes] == ["B", "A"]
    fill_row(wizard.page.factors, 1, low=0.8)
    assert go_next(qtbot, wizard) == "factors"
    assert "1.1" in wizard.page.obstacle()


def test_a_stray_space_erases_nothing_and_cut_can_be_pasted(qtbot):
    wizard = open_wizard(qtbot, study_of([{"name": "A", "low": 0, "high": 1, "unit": "g"}, *numeric("B")]))
    type_cell(wizard.page.factors, 0, "unit", " ")
    click_cell(wizard.page.factors, 0, "unit")
    press(Qt.Key.Key_X, CONTROL)
    click_cell(wizard.page.factors, 1, "unit")
    press(Qt.Key.Key_V, CONTROL)
    assert [factor.unit for factor in wizard.draft.study.factors] == ["", "g"]


def test_a_levels_new_name_carries_through_and_outlasts_a_further_level(qtbot):
    runs = [{"Oven": "gas", "Hob": "gas"}, {"Oven": "wood", "Hob": "gas"}]
    study = study_of(
        [qualitative("Oven", "gas", "wood"), qualitative("Hob", "gas", "coil")],
        constraints=["not (Oven == 'gas' and Hob == 'gas')", "'gas' != Oven or Hob == 'coil'"],
        design={"inclusions": runs, "candidates": runs},
    )
    wizard = open_wizard(qtbot, study)
    for levels in ("wood, wood", "Ann's, wood", "coal, Ann's, wood"):
        type_cell(wizard.page.factors, 0, "levels", levels)
    study = wizard.draft.study
    assert study.constraints == (
        "not (Oven == 'Ann''s' and Hob == 'gas')",
        "'Ann''s' != Oven or Hob == 'coil'",
    )
    assert study.design.inclusions == study.design.candidates == ({"Oven": "Ann's", "Hob": "gas"}, runs[1])
