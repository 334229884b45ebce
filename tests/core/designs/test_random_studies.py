"""Any study gives a design of the asked size and full rank within its constraints, or a reason."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from studies import qualitative, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.families import FAMILIES
from factorwise.core.designs.recommend import recommend
from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model

RANGES = [(-1, 1, 0.5), (0.2, 0.4, 0.01), (100, 200, 5), (1e6, 1e6 + 2, 0.25), (0.3, 7.7, 1)]
FOR_MIXTURES = ("simplex-lattice", "simplex-centroid", "extreme-vertices")
KEYS = {
    "resolution": st.integers(3, 5),
    "foldover": st.booleans(),
    "alpha": st.sampled_from(["face", "rotatable", "orthogonal"]),
    "extra_runs": st.sampled_from([0, 4]),
    "degree": st.integers(1, 3),
    "blocks": st.integers(2, 4),
}


def sometimes(draw, one_in=4):
    return draw(st.integers(1, one_in)) == 2


@st.composite
def process_factors(draw, name):
    kind = draw(
        st.sampled_from(["quantitative"] * 6 + ["multilevel", "qualitative", "constant", "uncontrolled"])
    )
    if kind == "quantitative":
        low, high, step = draw(st.sampled_from(RANGES))
        return {"name": name, "low": low, "high": high} | ({"precision": step} if sometimes(draw) else {})
    if kind == "multilevel":
        return {
            "name": name,
            "type": kind,
            "levels": draw(st.sampled_from([[1, 2], [0, 5, 10], [1, 2, 4, 8]])),
        }
    if kind == "qualitative":
        return qualitative(name, *"abc"[: draw(st.integers(2, 3))])
    return {"name": name, "type": kind} | ({"value": 3} if kind == "constant" else {})


@st.composite
def components(draw):
    step = {"precision": draw(st.sampled_from([0.01, 0.05]))} if sometimes(draw, 3) else {}
    bounds = st.tuples(st.sampled_from([0, 0, 0.05, 0.12]), st.sampled_from([1, 1, 1, 0.7, 0.55]))
    return [
        {"name": f"M{index}", "type": "mixture", "low": low, "high": high, **step}
        for index, (low, high) in enumerate(draw(st.lists(bounds, min_size=2, max_size=4)))
    ]


@st.composite
def constraints(draw, factors):
    """A constraint, with the same rule written in Python as its independent check."""
    numeric = [each for each in factors if "low" in each or each.get("type") == "multilevel"]
    if len(numeric) < 2:
        return None
    first, second = draw(st.permutations(numeric))[:2]
    ends = [each.get("levels") or (each["low"], each["high"]) for each in (first, second)]
    a, b = (
        f"(({each['name']} - {end[0]})/{end[-1] - end[0]})"
        for each, end in zip((first, second), ends, strict=True)
    )
    limit = draw(st.sampled_from([0.6, 1.0, 1.3, 1.7]))
    rules = {
        f"{a} + {b} <= {limit}": lambda u, v, _: u + v <= limit + 1e-8,
        f"{a} - {b} < {limit / 2}": lambda u, v, _: u - v < limit / 2,
        f"{a}^2 + {b}^2 <= {limit}": lambda u, v, _: u**2 + v**2 <= limit + 1e-8,
        f"not ({a} >= 0.75 and {b} >= 0.5)": lambda u, v, _: (u < 0.75) | (v < 0.5),
    }
    for at, each in enumerate(factors):
        if each.get("type") == "qualitative":
            rules[f"{each['name']} != 'a' or {a} <= 0.5"] = lambda u, _, x, at=at: (
                (x[:, at] != 0) | (u <= 0.5 + 1e-8)
            )
    text = draw(st.sampled_from(list(rules)))

    def holds(points):
        shares = [
            (points[:, factors.index(each)] - end[0]) / (end[-1] - end[0])
            for each, end in zip((first, second), ends, strict=True)
        ]
        return rules[text](*shares, points).all()

    return text, holds


@st.composite
def problems(draw, family):
    is_mixture = family in FOR_MIXTURES or (family == "optimal" and sometimes(draw, 3))
    count = draw(
        st.integers(0, 1) if is_mixture else st.integers(2, 3) if family == "optimal" else st.integers(3, 6)
    )
    factors = (draw(components()) if is_mixture else []) + [
        draw(process_factors(f"F{i}")) for i in range(count)
    ]
    if count and sometimes(draw) and factors[-1].get("type") not in ("constant", "uncontrolled"):
        factors[-1]["hard_to_change"] = True
    assume(any(each.get("type") not in ("constant", "uncontrolled") for each in factors))
    design = {"type": family, "seed": draw(st.integers(0, 9))}
    design |= {key: draw(KEYS[key]) for key in FAMILIES[family].keys if key in KEYS and sometimes(draw)}
    design |= {"center_points": draw(st.integers(0, 3)), "replicates": 1 + sometimes(draw)}
    if family in ("optimal", "latin-hypercube", "product"):
        design["runs"] = draw(st.integers(8, 24) if family == "optimal" else st.integers(20, 90))
    if family == "optimal":
        design |= {"criterion": draw(st.sampled_from("DDAI")), "effort": "quick"}
    rule = draw(constraints(factors)) if sometimes(draw, 2 if family == "optimal" else 6) else None
    model = draw(st.sampled_from(["linear", "linear", "interaction", "quadratic"]))
    return study_of(factors, model, design=design, constraints=[rule[0]] if rule else []), rule


def check_design(study, design, rule):
    points, settings = design.runs.points, study.design
    if settings.runs is not None:
        assert len(points) == (settings.runs + (settings.center_points or 0)) * settings.replicates
    matrix = design_model(study).matrix(points)
    assert np.linalg.matrix_rank(matrix) == matrix.shape[1]
    assert rule is None or rule[1](points)
    if study.mixture_indices:
        assert points[:, study.mixture_indices].sum(axis=1) == pytest.approx(1, abs=1e-9)
    for factor, column in zip(study.factors, points.T, strict=True):
        low, high = study.range_of(factor)
        if factor.type == "uncontrolled":
            assert np.isnan(column).all()
        elif factor.discrete_settings:
            assert set(column) <= set(factor.discrete_settings)
        elif settings.alpha == "face":
            assert low - 1e-9 <= column.min() and column.max() <= high + 1e-9
        if factor.precision:
            assert column / factor.precision == pytest.approx(np.rint(column / factor.precision), abs=1e-6)
        if factor.hard_to_change:
            assert len(set(zip(design.runs.whole_plot, column, strict=True))) == len(
                set(design.runs.whole_plot)
            )
    assert sorted(design.run_order) == list(range(1, len(points) + 1))
    for groups in (design.runs.block, design.runs.whole_plot):
        if groups is not None:
            assert np.count_nonzero(np.diff(groups[design.run_order.argsort()])) == len(set(groups)) - 1


@pytest.mark.parametrize("family", FAMILIES)
def test_a_random_study_gives_a_sound_design_or_a_reason(family):
    built = []

    @settings(max_examples=30 if family == "optimal" else 15)
    @given(problems(family))
    def check(problem):
        study, rule = problem
        try:
            design = build_design(study)
        except InputError as refusal:
            assert refusal.place and len(str(refusal)) > 30
        else:
            check_design(study, design, rule)
            built.append(design)

    check()
    assert built


@settings(max_examples=8)
@given(problems("optimal"), st.sampled_from(["screening", "optimization", "robustness"]))
def test_the_first_recommendation_can_be_built(problem, objective):
    study, rule = replace(problem[0], objective=objective), problem[1]
    try:
        best = recommend(study)[0]
    except InputError as refusal:
        assert refusal.place[0] in ("constraints", "factors")
    else:
        design = build_design(best.study)
        assert best.fits and len(design.runs) == best.runs
        check_design(best.study, design, rule)
