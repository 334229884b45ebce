"""Expected values are closed forms, or Python's own arithmetic on the same tree."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from factorwise.core.messages import InputError
from factorwise.core.study.expressions import Name, Text, evaluate, quoted_name, quoted_text, spelled
from factorwise.core.study.parser import parse_formula

COLUMNS = {
    "A": np.array([2.0]),
    "B": np.array([3.0]),
    "Feed rate": np.array([10.0]),
    "lambda": np.array([7.0]),
}


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("A + B*2", 8),
        ("A - B - 1", -2),
        ("12/A/B", 2),
        ("-A^2", -4),
        ("A^B^2", 512),
        ("A**-1", 0.5),
        ("A*-B", -6),
        ("`Feed rate` × lambda − 1e1", 60),
        ("log(exp(A)) + log10(`Feed rate`) + sqrt(9)", 6),
        ("1 <= A < B", True),
        ("1 <= B < A", False),
        ("A = 2 or B > 5 and A > 5", True),
        ("NOT A ≥ 2", False),
    ],
)
def test_formulas_follow_the_rules_of_arithmetic(formula, value):
    assert evaluate(parse_formula(formula), COLUMNS).item() == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("2A", "character 2"),
        ("A <= 2,5", "decimals with a point"),
        ("(A + B", "ends too early"),
        ("", "ends too early"),
        ("sqr(A)", "Did you mean 'sqrt'"),
        ("__import__('os')", "no function"),
        ("A and B", "needs comparisons"),
        ("(A < 1) + 2", "used as a number"),
        ("'gas' + 1", "only be compared"),
        ("1e999", "too large"),
        ("(" * 51 + "A" + ")" * 51, "50 deep"),
        ("-" * 5000 + "A", "50 deep"),
        ("A" + "^A" * 5000, "50 deep"),
    ],
)
def test_faulty_formulas_name_the_cause(formula, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(formula)


def test_formulas_at_the_limits_are_read():
    assert evaluate(parse_formula("(1 + -1*" * 24 + "A" + ")" * 24), COLUMNS).item() == 2
    assert evaluate(parse_formula("sqrt(1*" * 50 + "A" + ")" * 50), COLUMNS).item() == pytest.approx(1)
    assert evaluate(parse_formula(" + ".join(["A"] * 5000)), COLUMNS).item() == 10_000


ARITHMETIC = st.recursive(
    st.sampled_from([("A", 2.0), ("B", 3.0), ("0.5", 0.5), ("`Feed rate`", 10.0)]),
    lambda inner: st.one_of(
        st.builds(lambda a, b: (f"({a[0]} + {b[0]})", a[1] + b[1]), inner, inner),
        st.builds(lambda a, b: (f"({a[0]} - {b[0]})", a[1] - b[1]), inner, inner),
        st.builds(lambda a, b: (f"({a[0]} * {b[0]})", a[1] * b[1]), inner, inner),
        st.builds(lambda a, b: (f"({a[0]} / (2 + sin({b[0]})))", a[1] / (2 + math.sin(b[1]))), inner, inner),
        st.builds(lambda a: (f"(-{a[0]})", -a[1]), inner),
        st.builds(lambda a: (f"({a[0]}^2)", a[1] ** 2), inner),
    ),
    max_leaves=7,
)


@given(ARITHMETIC)
def test_random_formulas_keep_their_value_when_read_and_respelled(case):
    formula, value = case
    for text in (formula, spelled(parse_formula(formula))):
        assert evaluate(parse_formula(text), COLUMNS).item() == pytest.approx(value, rel=1e-7, abs=1e-9)


@given(st.text(min_size=1))
def test_any_name_or_level_can_be_quoted(text):
    assert parse_formula(quoted_name(text)) == Name(text)
    assert parse_formula(quoted_text(text)) == Text(text)


@given(st.text("AB12.e+-*/^()<>=!'`\" {}notlg,", max_size=14))
def test_any_text_is_read_or_refused_with_a_message(text):
    try:
        tree = parse_formula(text)
    except InputError as error:
        assert str(pickle.loads(pickle.dumps(error))).startswith("Cannot read")
    else:
        assert spelled(parse_formula(spelled(tree))) == spelled(tree)
