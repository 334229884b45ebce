"""Counts are binomial coefficients; the closure cases are Dette and Röder's example 2.2."""

from math import comb

import pytest
from studies import mixture, numeric, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.study.term_sets import closure_gaps, study_terms
from factorwise.core.study.terms import parse_term

STUDY = study_of(
    [*numeric(["A", "B", "Feed rate"]), qualitative("Oven", "gas", "wood"), *numeric("L", (1, 2))]
)


def labels(study, **options):
    return [term.label for term in study_terms(study, **options).terms]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("B*A", "A*B"),
        ("A*B*A", "A^2*B"),
        ("(A*B)^2", "A^2*B^2"),
        ("Feed rate", "Feed rate"),
        ("`Feed rate`^2 * Oven", "Feed rate^2*Oven"),
        ("exp(-A/2)*B", "B*exp(-A/2)"),
        ("1/A", "1/A"),
        ("B/(A + 2)^2", "B/(A+2)^2"),
        ("log(A)*log(A)", "log(A)^2"),
        ("1/(A*B)", "1/A/B"),
    ],
)
def test_a_term_has_one_label_and_reads_back(text, label):
    term = parse_term(text, STUDY)
    assert term.label == label
    assert parse_term(term.text, STUDY) == term


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Oven^2", "Oven is qualitative"),
        ("log(Oven)", "Oven is qualitative"),
        ("L^2", "at least 3 levels"),
        ("A^21", "20"),
        ("(A^20)^20", "20"),
        ("A^0.5", "sqrt"),
        ("A + B", "product"),
        ("A*(A-B)", "mixture"),
        ("Ovn", "Did you mean 'Oven'"),
        ("1", "no factor"),
    ],
)
def test_unsupported_terms_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_term(text, STUDY)


@pytest.mark.parametrize(
    ("factors", "model", "count"),
    [
        (numeric(4), "linear", 5),
        (numeric(4), "interaction", 5 + comb(4, 2)),
        (numeric(4), "quadratic", comb(6, 2)),
        (numeric(4), "cubic", comb(7, 3)),
        (mixture("ABCD"), "linear", 4),
        (mixture("ABCD"), "quadratic", comb(5, 2)),
        (mixture("ABCD"), "special-cubic", comb(5, 2) + comb(4, 3)),
        (mixture("ABCD"), "cubic", comb(6, 3)),
    ],
)
def test_model_types_have_all_their_terms(factors, model, count):
    assert len(set(labels(study_of(factors, model)))) == count


def test_a_type_leaves_out_and_notes_what_a_factor_cannot_support():
    chosen = study_terms(
        study_of([*numeric("A"), qualitative("P", "a", "b", "c"), *numeric("L", (1, 2))], "quadratic")
    )
    assert [term.label for term in chosen.terms][-2:] == ["P*L", "A^2"]
    assert "P^2, L^2" in str(chosen.notes[0])


def test_a_process_effect_gives_way_to_its_products_with_all_components():
    factors = [*mixture("AB"), *numeric("z")]
    assert labels(study_of(factors, "linear")) == ["A", "B", "z"]
    assert labels(study_of(factors, "quadratic")) == ["A", "B", "A*B", "A*z", "B*z", "z^2"]


def test_uncontrolled_factors_are_fitted_but_not_designed_for():
    study = study_of(
        [*numeric("A"), {"name": "U", "type": "uncontrolled"}, {"name": "K", "type": "constant", "value": 3}]
    )
    assert labels(study) == ["Intercept", "A"]
    assert labels(study, fitted=True) == ["Intercept", "A", "U"]


def test_the_model_chosen_for_the_fit_leaves_the_design_alone():
    study = study_of(numeric(2), responses=[{"name": "y", "fit_terms": ["B"]}])
    assert labels(study, response=study.responses[0]) == ["Intercept", "A", "B"]
    assert labels(study, response=study.responses[0], fitted=True) == ["Intercept", "B"]


@pytest.mark.parametrize(
    ("terms", "gaps"), [(["A", "B", "A^2", "A^3", "A^2*B"], []), (["A^2", "A^3"], ["A"]), (["A*B"], [])]
)
def test_closure_rule(terms, gaps):
    chosen = study_terms(study_of(numeric(2), {"terms": terms})).terms
    assert [term.label for term in closure_gaps(chosen)] == gaps


def test_hierarchy():
    def contains(high, low):
        return parse_term(high, STUDY).contains(parse_term(low, STUDY))

    assert contains("A^2*B", "A*B") and contains("log(A)*B", "log(A)")
    assert not contains("A*B", "A^2") and not contains("A", "A") and not contains("log(A)", "A")
