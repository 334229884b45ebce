import json
import math
import re
import tomllib

import numpy as np
import pytest
import tomli_w
from studies import mixture, numeric, qualitative

from factorwise.core.messages import InputError
from factorwise.core.study.constraints import parse_constraint
from factorwise.core.study.expressions import evaluate
from factorwise.core.study.mapping import study_from_mapping, study_to_mapping
from factorwise.core.study.renaming import renamed

FULL = {
    "title": "Cake",
    "constraints": ["A + 2*B <= 1", "not (Oven == 'A' and A > 0)"],
    "factors": [
        *numeric("AB"),
        qualitative("Oven", "A", "gas"),
        {"name": "K", "type": "constant", "value": "steel"},
    ],
    "responses": [
        {"name": "y", "derivatives": {"A": 1.5, "B": "unknown"}, "terms": ["A", "log(B)"], "fit_terms": []},
        {"name": "z", "formula": "y/A + `dy/dA`"},
    ],
    "model": {"terms": ["A", "A*B"], "potential": "auto"},
    "design": {
        "runs": 8,
        "blocks": [4, 4],
        "balance": "Oven",
        "inclusions": [{"A": 0, "B": 1, "Oven": "A", "dy/dA": 2}],
    },
    "analysis": {"protected": ["A"]},
}


def test_a_study_survives_toml_and_json():
    study = study_from_mapping(FULL)
    written = study_to_mapping(study)
    assert study_from_mapping(tomllib.loads(tomli_w.dumps(written))) == study
    assert study_from_mapping(json.loads(json.dumps(written))) == study


def test_renaming_reaches_every_mention_but_not_levels():
    study = renamed(study_from_mapping(FULL), {"A": "Feed rate", "B": "A", "y": "Taste"})
    assert study.constraints == ("`Feed rate` + 2*A <= 1", "not (Oven == 'A' and `Feed rate` > 0)")
    assert study.responses[0].terms == ("`Feed rate`", "log(A)")
    assert study.responses[1].formula == "Taste/`Feed rate` + `dTaste/dFeed rate`"
    assert study.design.inclusions == ({"Feed rate": 0, "A": 1, "Oven": "A", "dTaste/dFeed rate": 2},)
    assert study_from_mapping(study_to_mapping(study)) == study


def test_constraints_compare_levels_by_index():
    study = study_from_mapping(FULL)
    columns = {"A": np.array([1.0, 1.0, -1.0]), "Oven": np.array([0.0, 1.0, 0.0])}
    assert evaluate(parse_constraint(study.constraints[1], study), columns).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("change", "said", "place"),
    [
        ({"desing": {}}, "Did you mean 'design'", ("desing",)),
        ({"design": {"algoritm": "auto"}}, "Did you mean 'algorithm'", ("design", "algoritm")),
        ({"design": {"algorithm": "federov"}}, "Did you mean 'fedorov'", ("design", "algorithm")),
        ({"design": {"runs": 2.5}}, "a whole number", ("design", "runs")),
        ({"design": {"runs": True}}, "a whole number", ("design", "runs")),
        ({"design": {"runs": 10**9}}, "1 to 10000", ("design", "runs")),
        ({"design": {"seed": -1}}, "'seed'", ("design", "seed")),
        ({"design": {"balance": "A"}}, "qualitative", ("design", "balance")),
        ({"design": 3}, "must be a table", ("design",)),
        ({"analysis": {"alpha": 5}}, "between 0 and 1", ("analysis", "alpha")),
        ({"factors": []}, "no factor", ("factors",)),
        ({"factors": {"name": "A"}}, "[[factors]]", ("factors",)),
        ({"factors": [{"low": 1}]}, "no 'name'", ("factors", 0, "name")),
        ({"factors": numeric(101)}, "100 factors", ("factors",)),
        ({"factors": numeric(70), "model": {"type": "cubic"}}, "2000 terms", ("model", "terms")),
        ({"factors": numeric("AA")}, "'A' is used twice", ("factors", 1, "name")),
        ({"factors": numeric(["block"])}, "own use", ("factors", 0, "name")),
        ({"factors": [{"name": "A", "low": 5, "high": 5}]}, "both 5", ("factors", 0, "high")),
        ({"factors": [{"name": "A", "low": 6, "high": 5}]}, "Swap", ("factors", 0, "high")),
        ({"factors": [{"name": "A", "low": 6}]}, "low and a high", ("factors", 0, "high")),
        ({"factors": [{"name": "A", "low": 0, "high": math.inf}]}, "inf", ("factors", 0, "high")),
        ({"factors": [{"name": "A", "low": math.nan, "high": 1}]}, "nan", ("factors", 0, "low")),
        ({"factors": [{"name": "A", "levels": [1, 2]}]}, "does not apply", ("factors", 0, "levels")),
        ({"factors": numeric("A", precision=5)}, "fewer than two", ("factors", 0, "precision")),
        ({"factors": numeric("A", (1, 1))}, "same level twice", ("factors", 0, "levels")),
        ({"factors": numeric("A", (1, "x"))}, "must be numbers", ("factors", 0, "levels")),
        ({"factors": mixture("A")}, "two components", ("factors", 0, "type")),
        ({"factors": mixture("AB", high=60)}, "mixture total", ("factors", 0, "high")),
        ({"responses": [{"name": "A"}]}, "used twice", ("responses", 0, "name")),
        ({"responses": [{"name": "y", "goal": "target"}]}, "target value", ("responses", 0, "target")),
        ({"responses": [{"name": "y", "min": 2, "max": 1}]}, "below max", ("responses", 0, "max")),
        ({"responses": [{"name": "y", "derivatives": ["P"]}]}, "No slope", ("responses", 0, "derivatives")),
        ({"responses": [{"name": "y", "formula": "2*y"}]}, "earlier response", ("responses", 0, "formula")),
        (
            {"responses": [{"name": "y", "formula": "A*(A == 'x')"}]},
            "as a number",
            ("responses", 0, "formula"),
        ),
        ({"constraints": ["A + B"]}, "compare factors", ("constraints", 0)),
        ({"constraints": ["P == 'gaz'"]}, "no level 'gaz'", ("constraints", 0)),
        ({"constraints": ["P > 1"]}, "is qualitative", ("constraints", 0)),
        ({"constraints": ["A == 'gas'"]}, "not compared with a qualitative", ("constraints", 0)),
    ],
)
def test_faults_are_named_and_placed(change, said, place):
    with pytest.raises(InputError, match=re.escape(said)) as caught:
        study_from_mapping({"factors": [*numeric(2), qualitative("P", "gas", "wood")], **change})
    assert caught.value.place == place
