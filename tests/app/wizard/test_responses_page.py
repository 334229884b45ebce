import pytest
from driving import choose, click, type_into
from studies import numeric, study_of
from wizard_driving import click_cell, fill_responses, fill_row, go_next, go_to, open_wizard, type_cell

from factorwise.core.study.responses import Response


@pytest.fixture
def wizard(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(2)))
    go_to(qtbot, wizard, "responses")
    return wizard


def test_every_key_of_a_response_can_be_set(wizard):
    page = wizard.page
    first = {"name": "Mass", "unit": "g", "goal": "target", "min": 1, "target": 2, "max": 3, "weight": 2}
    fill_responses(wizard, [{**first, "power": 0.5}, {"name": "Ratio", "transform": "log"}])
    click(page.advanced.button)
    click_cell(page.responses, 0, "name")
    details = page.details
    type_into(details.sigma, "0.1")
    type_into(details.texts["terms"], "A, exp(-B/2)")
    choose(details.intercept, False)
    fill_row(details.slopes, 0, measured=True)
    fill_row(details.slopes, 1, sigma=1.5)
    choose(details.response, 1)
    type_into(details.texts["formula"], "Mass/A")
    click(page.shared)
    type_cell(page.responses, 0, "name", "Weight")
    assert wizard.draft.study.responses == (
        Response(
            **{**first, "name": "Weight"},
            transform="power",
            power=0.5,
            sigma=0.1,
            terms=("A", "exp(-B/2)"),
            intercept=False,
            derivatives={"A": None, "B": 1.5},
        ),
        Response(name="Ratio", transform="log", formula="Weight/A"),
    )
    assert wizard.draft.study.model.shared_parameters


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"name": "A"}, "used twice"),
        ({"goal": "target"}, "Give the target value"),
        ({"min": 5, "max": 1}, "must lie below max"),
        ({"transform": "power"}, "needs a power"),
        ({"weight": "heavy"}, "not a number"),
    ],
)
def test_a_bad_response_stops_next_and_survives_back(qtbot, wizard, cells, cause):
    fill_responses(wizard, [cells])
    assert go_next(qtbot, wizard) == "responses"
    go_to(qtbot, wizard, "factors")
    assert go_next(qtbot, wizard) == "responses"
    assert cause in wizard.page.responses.notice.text()


def test_a_bad_term_under_advanced_is_brought_into_view(qtbot, wizard):
    page = wizard.page
    click(page.advanced.button)
    type_into(page.details.texts["terms"], "A, C")
    click(page.advanced.button)
    assert go_next(qtbot, wizard) == "responses"
    assert page.details.notice.isVisible()
    assert "no factor 'C'" in page.details.notice.text()
    assert page.details.texts["terms"].text() == "A, C"
