import argparse
import json

import pytest
from projects import cake

from factorwise.app.cli.inputs import add_table_arguments, project_from
from factorwise.app.cli.main import main
from factorwise.core.messages import InputError
from factorwise.core.project.saving import save_as


@pytest.fixture
def given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("cake.toml", "cake.factorwise"):
        save_as(cake(), tmp_path / name)
    (tmp_path / "t.csv").write_text("Flour;Oven;Score\n200;gas;1,234\nMean;;1\n")
    parser = argparse.ArgumentParser()
    add_table_arguments(parser)
    return lambda words: project_from(parser.parse_args(words.split()), needs_results=True)


def test_each_doubt_names_the_option_that_settles_it(given):
    with pytest.raises(InputError, match="--column NAME=HEADER"):
        given("cake.toml t.csv")
    with pytest.raises(InputError, match=r"'1,234'.*--decimal"):
        given("cake.toml t.csv --column Taste=Score")
    project = given("cake.factorwise t.csv --column Taste=Score --decimal comma")
    assert project.worksheet.results["Taste"].tolist() == [1.234]


@pytest.mark.usefixtures("given")
def test_notes_on_the_table_go_with_the_output_and_not_with_a_refusal(capsys):
    words = ["cake.toml", "t.csv", "--column", "Taste=Score", "--decimal", "comma"]
    assert main(["evaluate", *words, "--json"]) == 0
    assert "left out: 3" in json.loads(capsys.readouterr().out)["notes"][0]
    assert main(["evaluate", *words]) == 0
    assert "left out: 3" in capsys.readouterr().out
    assert main(["effects", *words]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_a_project_stands_for_both_and_a_study_does_not(given):
    assert len(given("cake.factorwise").worksheet) == 4
    for words, message in (
        ("cake.toml", "Give a table"),
        ("t.csv cake.toml", "is a table"),
        ("no.toml", "Could not read"),
    ):
        with pytest.raises(InputError, match=message):
            given(words)
