"""Fills the wizard's pages as a user does, with clicks and keys."""

from driving import click, settle, show
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from factorwise.app.wizard.wizard import Wizard

LEFT = Qt.MouseButton.LeftButton


def open_wizard(qtbot, study=None, project=None):
    wizard = show(qtbot, Wizard(study, project), 1280, 690)
    qtbot.waitUntil(wizard.isActiveWindow)
    wizard.setFocus()
    return wizard


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), key, modifier)


def write(text):
    """Type wherever the cursor is. A tab presses Tab, and a line break Enter."""
    for character in text:
        if character in "\t\n":
            press(Qt.Key.Key_Tab if character == "\t" else Qt.Key.Key_Return)
        elif character.isascii():
            press(character)
        else:
            QTest.sendKeyEvent(
                QTest.KeyAction.Click,
                QApplication.focusWidget(),
                Qt.Key.Key_unknown,
                character,
                Qt.KeyboardModifier(0),
            )


def click_item(view, index):
    # Without a window manager, a closed drop-down list does not hand the focus back.
    view.activateWindow()
    QApplication.processEvents()
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())


def click_cell(panel, row, key):
    """`panel` is a page's table, such as `wizard.page.factors`."""
    panel.table.commit()
    click_item(panel.table, panel.rows.index(row, [column.key for column in panel.rows.columns].index(key)))


def type_cell(panel, row, key, text):
    click_cell(panel, row, key)
    if text:
        write(text + "\n")
    else:
        press(Qt.Key.Key_Delete)


def choose_in_cell(panel, row, key, value):
    click_cell(panel, row, key)
    popup = panel.table.editor.view()
    popup.setCurrentIndex(popup.model().index(list(panel.rows.column(key).options).index(value), 0))
    QTest.keyClick(popup, Qt.Key.Key_Return)


def paste_at(panel, row, key, text):
    QGuiApplication.clipboard().setText(text)
    click_cell(panel, row, key)
    press(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def fill_row(panel, row, **cells):
    for key, value in cells.items():
        if value is True:
            click_cell(panel, row, key)
        elif hasattr(panel.rows.column(key), "options"):
            choose_in_cell(panel, row, key, value)
        else:
            type_cell(panel, row, key, ", ".join(map(str, value)) if isinstance(value, list) else str(value))


def fill_factors(wizard, factors):
    """Add a row for each of the mappings, which have the keys of a study file."""
    panel = wizard.page.factors
    for factor in factors:
        fill_row(panel, len(panel.rows.entries), **factor)


def fill_responses(wizard, responses):
    """Write over the rows from the first on."""
    for row, response in enumerate(responses):
        fill_row(wizard.page.responses, row, **response)


def add_constraint(wizard, text):
    panel = wizard.page.constraints.list
    type_cell(panel, len(panel.rows.entries), "constraint", text)


def wait_for(qtbot, wizard):
    qtbot.wait(1)
    qtbot.waitUntil(lambda: not wizard.is_moving and not wizard.page.is_busy, timeout=60_000)


def go_next(qtbot, wizard):
    """Press Next, and return the name of the step that is then shown."""
    click(wizard.next_button)
    wait_for(qtbot, wizard)
    return wizard.step.name


def go_to(qtbot, wizard, name):
    """Press Next or Back until a step is shown, and return its page."""
    names = [step.name for step in wizard.steps]
    while name in names[: names.index(wizard.step.name)]:
        click(wizard.back_button)
    while (before := wizard.step.name) != name:
        assert go_next(qtbot, wizard) != before, wizard.page.obstacle()
    wait_for(qtbot, wizard)
    return wizard.page


def choose_objective(qtbot, wizard, objective):
    click(wizard.page.objectives[objective])
    settle(qtbot, wizard)


def choose_family(qtbot, wizard, family):
    families = wizard.page.families
    click_item(families, families.index_of(family))
    settle(qtbot, wizard)
    assert wizard.draft.study.design.type == family


def click_term(wizard, label):
    for row in wizard.page.rows.values():
        labels = [term.label for term in row.chips.terms]
        if label in labels:
            assert row.isVisible()
            click_item(row.chips, row.chips.model().index(labels.index(label)))
            return
    raise AssertionError(f"No chip for {label}")


def field(wizard, key):
    """The control of a study key on the current page."""
    return next(form.settings[key].control.field for form in wizard.page.forms if key in form.settings)


def finish(qtbot, wizard):
    """Press Next to the end, then Finish, and return the project."""
    go_to(qtbot, wizard, "summary")
    with qtbot.waitSignal(wizard.accepted) as signal:
        click(wizard.next_button)
    return signal.args[0]
