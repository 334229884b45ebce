import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from projects import NUMBERS, TEXTS

from factorwise.core.messages import InputError
from factorwise.core.project.number_columns import survey_of
from factorwise.core.project.numbers import parse_number, readings
from factorwise.core.project.text_cells import delimited_text, number_text, pasted_cells


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[
            (text, 1234.5)
            for text in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1’234.5", "1,2345E+3")
        ],
        *[(text, -0.125) for text in ("−0,125", " -.125 ", "–0.125", "-1.25×10⁻¹", "-1.25*10^-1")],
        *[("1,234,567", 1234567), ("12,34,567", 1234567), ("１２", 12), ("5.", 5), ("1234,567", 1234.567)],
    ],
)
def test_clear_spellings_are_read_in_either_locale(text, value, mark):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-",
        "1O",
        "1_0",
        "1 2",
        "1,23,4",
        "1.2.3",
        "inf",
        "nan",
        "1e999",
        "10³",
        "½",
        "①",
        "<5",
        "5%",
        "0x1",
    ],
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


def test_the_foreign_mark_before_three_digits_is_not_guessed():
    assert parse_number("1.234", ".") == parse_number("1,234", ",") == 1.234
    with pytest.raises(InputError, match=r"1234 or 1\.234"):
        parse_number("1,234", ".")
    assert parse_number("1,234", ".", is_certain=True) == 1234


@given(NUMBERS, st.sampled_from(".,"))
def test_every_number_reads_back_exactly(value, mark):
    assert parse_number(number_text(value, mark), mark) == value


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_numbers_agree_with_pythons_formatting(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text) == cents / 100


@given(st.lists(st.text("0123456789.,-e ", max_size=7) | st.text(max_size=4), max_size=30))
def test_the_short_cut_for_columns_agrees_with_the_full_grammar(texts):
    survey = survey_of(texts)
    for text in texts:
        values = set(readings(text)) - {None}
        assert all(map(math.isfinite, values))
        if len(values) == 1:
            assert {survey.clear[text]} == values
        elif values:
            assert (survey.doubtful["."] | survey.doubtful[","])[text] == min(values, key=abs)
        else:
            assert text in survey.bad or math.isnan(survey.clear[text])


@given(st.lists(st.lists(TEXTS, min_size=2, max_size=2), min_size=1, max_size=4))
def test_text_survives_the_clipboard(rows):
    assert pasted_cells(delimited_text(rows, "\t")) == rows


def test_text_is_never_left_to_look_like_a_formula():
    assert delimited_text([["=A1", " @b", "x;=1", -1.5, None]]) == "'=A1,' @b,\"x;=1\",-1.5,\r\n"


def test_empty_lines_and_stray_quotes_keep_their_places():
    assert pasted_cells("1\r\n\r\n3\r\n") == [["1"], [""], ["3"]]
    assert pasted_cells('"big\t1\n5" pipe\t2\n') == [['"big', "1"], ['5" pipe', "2"]]
