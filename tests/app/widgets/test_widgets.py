import pytest
from driving import show, type_into
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from factorwise.app.findings import Column, Table, TermKey
from factorwise.app.language import (
    Catalogue,
    format_exact,
    format_number,
    read_number,
    tr,
    trn,
    use_catalogue,
)
from factorwise.app.widgets.fields import NumberEdit
from factorwise.app.widgets.result_table import ResultTable


@pytest.mark.parametrize("text", ["1O", "2.5", "0", "", "nan"])
def test_a_bad_entry_stays_visible_and_is_not_taken(qtbot, text):
    field = show(qtbot, NumberEdit(4, whole=True, minimum=1))
    with qtbot.assertNotEmitted(field.committed):
        type_into(field, text)
        field.commit()
    assert (field.value(), field.text()) == (4, text) and field.problem


def test_numbers_follow_the_locale_and_keep_their_precision():
    use_catalogue(Catalogue(decimal_point=","))
    assert format_number(1234.5678) == "1235" and format_number(0.012345678) == "0,01235"
    assert format_number(123456.7) == "123457" and format_number(float("nan")) == "–"
    assert read_number(format_exact(0.1 + 0.2)) == 0.1 + 0.2 and read_number(format_exact(1.234)) == 1.234
    assert tr("{name}: {values}", name="a.b {x}", values=(1.5, 2.5)) == "a.b {x}: 1,5; 2,5"


def test_plurals_come_from_the_catalogue():
    use_catalogue(Catalogue("de", {"{count} run": ("{count} Versuch", "{count} Versuche")}))
    assert [trn("{count} run", "{count} runs", count) for count in (1, 2)] == ["1 Versuch", "2 Versuche"]


def test_a_result_table_sorts_by_value_picks_by_key_and_copies_in_full(qtbot):
    rows = [["=A", 10.123456789], ["B", None], ["C", 9.0]]
    view = show(qtbot, ResultTable())
    view.show_table(Table("", [Column("Term"), Column("Effect")], rows, [TermKey(row[0]) for row in rows]))
    view.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    view.copy()
    assert QGuiApplication.clipboard().text().splitlines() == [
        "Term\tEffect",
        "C\t9",
        "'=A\t10.123456789",
        "B\t",
    ]
    with qtbot.waitSignal(view.picked) as picked:
        qtbot.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.model().index(0, 0)).center()
        )
    assert picked.args == [TermKey("C")]
