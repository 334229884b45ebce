import doctest
import re
from dataclasses import fields
from pathlib import Path

import pytest

from factorwise.app.cli.main import COMMANDS, main
from factorwise.app.manual import manual_contents
from factorwise.core.study.factors import Factor
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
REFERENCE = (DOCS / "study-file.md").read_text("utf-8")


def test_the_python_examples_run():
    """Their values are closed forms, or Montgomery's."""
    result = doctest.testfile(str(DOCS / "python.md"), module_relative=False, encoding="utf-8")
    assert result.attempted > 10 and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_index_lists_every_page():
    assert set(manual_contents()) == {page.stem for page in DOCS.glob("*.md")} - {"index"}


def test_every_study_key_is_documented():
    study = Study()
    tables = [
        Study,
        Factor,
        Response,
        study.model,
        study.design,
        study.analysis,
        study.optimization,
        study.report,
    ]
    keys = [field.name for table in tables for field in fields(table)]
    assert [key for key in keys if not re.search(rf"[`\[]{key}[`\]]", REFERENCE)] == []


def test_the_study_file_example_builds(tmp_path, capsys):
    (tmp_path / "study.toml").write_text(re.search(r"```toml\n(.*?)```", REFERENCE, re.DOTALL)[1], "utf-8")
    assert main(["design", str(tmp_path / "study.toml")]) == 0
    assert "Flour" in capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert [flag for flag in re.findall(r"--[a-z-]+", capsys.readouterr().out) if flag not in REFERENCE] == []
