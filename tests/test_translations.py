import ast
from pathlib import Path

import catalogues
import polib
import pytest

from factorwise.app.language import load_catalogue
from factorwise.core.messages import msg, msgn

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def templates():
    return catalogues.source_templates()


@pytest.mark.parametrize("code", catalogues.TRANSLATED)
def test_each_catalogue_is_complete_and_keeps_the_placeholders(code, templates):
    assert len(templates) > 1000
    assert catalogues.catalogue_problems(code, templates) == []


def test_a_missing_text_and_a_changed_placeholder_are_found(monkeypatch):
    faulty = polib.POFile()
    faulty.append(polib.POEntry(msgid="Run {number}", msgstr="Versuch {nummer}"))
    monkeypatch.setattr(catalogues, "read_catalogue", lambda _code: faulty)
    assert catalogues.catalogue_problems("de", {"Run {number}": "", "Save": ""}) == [
        "placeholders differ: Run {number}",
        "not translated: Save",
    ]


def test_the_engines_messages_are_translated():
    german = load_catalogue("de", ",")
    message = msg(
        "Low of {name}, {low}, is above its high, {high}. Swap them.", name="Zeit", low=2.5, high=1.0
    )
    assert "2,5" in message.render(german) and "Swap" not in message.render(german)
    one, many = (msgn("Add {count} run", "Add {count} runs", count).render(german) for count in (1, 2))
    assert "Versuche" in many and "Versuche" not in one


def test_every_template_is_a_literal_that_gets_its_values():
    faults = []
    for path in [*(ROOT / "core").rglob("*.py"), *(ROOT / "app").rglob("*.py")]:
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("msg", "msgn", "tr", "trn"):
                first, given = call.args[0], {keyword.arg for keyword in call.keywords}
                if isinstance(first, ast.Constant):
                    needed = {name for name, _ in catalogues.placeholders(first.value)}
                    is_sound = None in given or needed <= given | (
                        {"count"} if call.func.id[-1] == "n" else set()
                    )
                else:
                    is_built = any(isinstance(node, ast.JoinedStr) for node in ast.walk(first))
                    is_sound = path.name == "language.py" or (call.func.id == "tr" and not is_built)
                if not is_sound:
                    faults.append(f"{path.name}:{call.lineno}")
    assert faults == []
