"""Brings the catalogues in translations/ in line with the source, and says what is left to translate."""

import ast
import sys
from pathlib import Path
from string import Formatter

import polib

from factorwise.app.language import LANGUAGES

ROOT = Path(__file__).resolve().parent.parent
TRANSLATED = tuple(code for code in LANGUAGES if code != "en")
# How many leading arguments of each marking function are templates.
_MARKERS = {"msg": 1, "tr": 1, "msgn": 2, "trn": 2}


def source_templates() -> dict[str, str]:
    """Every marked template, with its plural or an empty string, in the order of the source."""
    templates: dict[str, str] = {}
    for path in sorted(path for folder in ("core", "app") for path in (ROOT / folder).rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            count = _MARKERS.get(getattr(call.func, "id", ""), 0)
            literals = [str(node.value) for node in call.args[:count] if isinstance(node, ast.Constant)]
            if count and len(literals) == count:
                templates[literals[0]] = literals[1] if count == 2 else templates.get(literals[0], "")
    return templates


def placeholders(template: str) -> set[tuple[str, str | None]]:
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def read_catalogue(code: str) -> polib.POFile:
    return polib.pofile((ROOT / "translations" / f"{code}.po").read_text("utf-8"), wrapwidth=0)


def catalogue_problems(code: str, templates: dict[str, str]) -> list[str]:
    entries = {entry.msgid: entry for entry in read_catalogue(code)}
    problems = [f"no longer used: {text}" for text in entries.keys() - templates.keys()]
    for text, plural in templates.items():
        entry = entries.get(text)
        if entry is None or not entry.translated() or entry.msgid_plural != plural:
            problems.append(f"not translated: {text}")
            continue
        pairs = zip((text, plural), entry.msgstr_plural.values() or [entry.msgstr], strict=False)
        if any(placeholders(english) != placeholders(translated) for english, translated in pairs):
            problems.append(f"placeholders differ: {text}")
    return problems


def update(code: str, templates: dict[str, str]) -> None:
    catalogue = read_catalogue(code)
    known = {(entry.msgid, entry.msgid_plural): entry for entry in catalogue}
    catalogue[:] = [
        known.get((text, plural))
        or polib.POEntry(msgid=text, msgid_plural=plural, msgstr_plural={0: "", 1: ""} if plural else {})
        for text, plural in templates.items()
    ]
    catalogue.save(str(ROOT / "translations" / f"{code}.po"), newline="\n")


def main() -> int:
    templates = source_templates()
    problems = []
    for code in TRANSLATED:
        update(code, templates)
        problems += [f"{code}: {problem}" for problem in catalogue_problems(code, templates)]
    print("\n".join(problems) or f"All {len(templates)} texts are translated.")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
