import numpy as np
import pytest
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.designs.build import build_design
from factorwise.core.designs.families import FAMILIES, with_family
from factorwise.core.designs.recommend import recommend
from factorwise.core.designs.run_counts import least_runs, suggested_runs
from factorwise.core.messages import InputError
from factorwise.core.progress import Monitor


def design_of(factors, model="linear", constraints=(), **keys):
    return build_design(study_of(factors, model, constraints=list(constraints), design=keys))


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as caught:
        design_of(*arguments, **keys)
    return caught.value


def test_replicates_copy_the_centre_points_and_the_seed_fixes_the_order():
    first, again, other = (
        design_of(numeric(3), type="full-factorial", center_points=2, replicates=2, seed=seed)
        for seed in (1, 1, 2)
    )
    assert first.runs.points.tolist() == (grid(3).tolist() + [[0, 0, 0]] * 2) * 2
    assert (first.run_order == again.run_order).all() and (first.run_order != other.run_order).any()


def test_a_span_offers_the_counts_that_can_be_built_and_each_can_be_built_again():
    design = design_of(numeric(3), "interaction", runs=8, span=2, effort="quick")
    assert [len(each.runs) for each in design.alternatives] == [7, 8, 9, 10] and len(design.runs) == 8
    assert (
        build_design(design.alternatives[2].study).runs.points == design.alternatives[2].runs.points
    ).all()


def test_stopping_a_span_keeps_the_asked_count():
    class Impatient(Monitor):
        def should_stop(self):
            return True

    design = build_design(study_of(numeric(3), design={"runs": 8, "span": 2}), monitor=Impatient())
    assert [len(each.runs) for each in design.alternatives] == [8]


def test_too_few_runs_name_the_number_needed():
    assert "at least 16 runs" in str(refusal(numeric(5), "interaction", runs=12))
    assert "at least 6 runs" in str(refusal(numeric(3), runs=5, blocks=3))
    # Three runs at one setting estimate one parameter of the four.
    assert "at least 6 runs" in str(refusal(numeric(3), runs=5, inclusions=[dict.fromkeys("ABC", 0)] * 3))


def test_slopes_lower_the_least_runs():
    assert (
        least_runs(study_of(numeric(2), "quadratic", responses=[{"name": "y", "derivatives": ["A", "B"]}]))
        == 2
    )


def test_inclusions_keep_their_results_and_come_first_in_the_run_order():
    made = [{"A": 0.3, "B": 1.2, "y": 7.5}, {"A": -1, "B": 0}]
    design = design_of(numeric(2), runs=6, inclusions=made, effort="quick")
    assert design.runs.points[:2].tolist() == [[0.3, 1.2], [-1, 0]] and design.run_order[:2].tolist() == [
        1,
        2,
    ]
    assert design.results["y"][0] == 7.5 and np.isnan(design.results["y"][1:]).sum() == 5


def test_hard_factors_get_whole_plots_without_being_asked():
    design = design_of(
        numeric("A", hard_to_change=True) + numeric("BC"), "interaction", runs=16, effort="quick"
    )
    assert design.study.design.whole_plots == 6 == len(set(design.runs.whole_plot))


def test_new_whole_plots_are_suggested_beyond_those_already_made():
    made = [{"A": (-1) ** plot, "B": setting} for plot in range(6) for setting in (-1, 1)]
    design = design_of(numeric("A", hard_to_change=True) + numeric("B"), inclusions=made, effort="quick")
    assert design.runs.whole_plot[11] == 5 and design.runs.whole_plot[-1] == 7


def test_a_region_that_cannot_support_the_model_names_the_term():
    error = refusal(numeric(3), constraints=["A + B == 0.5"], runs=8)
    assert "estimate B beside" in str(error) and error.place == ("model", "terms")


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"type": "box-behnken", "criterion": "I"}, "criterion"),
        ({"foldover": True}, "foldover"),
        ({"type": "full-factorial", "runs": 9}, "runs"),
        ({"whole_plots": 4}, "whole_plots"),
    ],
)
def test_keys_that_do_not_apply_are_refused(keys, key):
    assert refusal(numeric(3), **keys).place == ("design", key)


def test_changing_the_family_drops_its_keys_alone():
    study = with_family(
        study_of(numeric(3), design={"runs": 9, "criterion": "I", "seed": 4}), "full-factorial"
    )
    assert len(build_design(study).runs) == 8 and study.design.seed == 4


@pytest.mark.parametrize(
    ("factors", "keys"),
    [
        (numeric(100), {"type": "full-factorial"}),
        (numeric(60), {"type": "central-composite"}),
        (numeric(60), {"type": "product"}),
        (numeric(60), {"type": "fractional-factorial", "generators": ["x60 = x1*x2"]}),
        (mixture([f"x{i}" for i in range(60)]), {"type": "simplex-centroid"}),
        (mixture([f"x{i}" for i in range(60)]), {"type": "simplex-lattice", "degree": 20}),
        (numeric(3), {"runs": 10_000, "replicates": 2}),
    ],
)
def test_designs_past_the_limit_are_refused(factors, keys):
    assert "10000" in str(refusal(factors, **keys))


def test_suggested_runs_leave_degrees_of_freedom_and_can_be_balanced():
    assert suggested_runs(study_of(numeric(5), "interaction")) == 24
    assert suggested_runs(study_of([qualitative("P", *"abcde"), *numeric(2)], design={"balance": "P"})) == 15


@pytest.mark.parametrize(
    ("factors", "objective", "first", "model"),
    [
        (numeric(3), "screening", "full-factorial", "interaction"),
        (numeric(7), "screening", "fractional-factorial", "linear"),
        (numeric(10), "screening", "definitive-screening", "linear"),
        (numeric(10), "robustness", "plackett-burman", "linear"),
        (numeric(3), "optimization", "central-composite", "quadratic"),
        (numeric(6), "optimization", "optimal", "quadratic"),
        (mixture("ABCD"), "optimization", "optimal", "quadratic"),
        (numeric("A", hard_to_change=True) + numeric("BC"), "screening", "optimal", "interaction"),
    ],
)
def test_the_first_recommendation_suits_the_objective_and_can_test_its_model(
    factors, objective, first, model
):
    ranked = recommend(study_of(factors, objective=objective))
    assert (ranked[0].type, ranked[0].study.model.type) == (first, model) and len(ranked) == len(FAMILIES)
    assert ranked[0].runs - least_runs(ranked[0].study) >= 5
    optimal = next(entry for entry in ranked if entry.type == "optimal")
    assert optimal.study.design.criterion == ("I" if objective == "optimization" else "D")
    assert all(
        len(build_design(each.study).runs) == each.runs
        for each in ranked
        if each.fits and each is not optimal
    )


def test_families_that_break_a_constraint_come_last_and_say_so():
    ranked = recommend(study_of(numeric(3), objective="optimization", constraints=["A + B + C <= 2"]))
    by_type = {entry.type: entry for entry in ranked}
    assert ranked[0].type == "optimal" and by_type["box-behnken"].fits
    assert not by_type["central-composite"].fits and "A + B + C <= 2" in str(
        by_type["central-composite"].reason
    )
    assert [entry.fits for entry in ranked] == sorted((entry.fits for entry in ranked), reverse=True)


def test_listed_terms_are_kept_by_every_recommendation():
    ranked = recommend(study_of(numeric(5), {"terms": [*"ABCDE", "A*B"]}))
    assert all(entry.study.model.terms == (*"ABCDE", "A*B") for entry in ranked) and ranked[0].fits


def test_many_factors_are_screened_in_few_runs_with_neighbouring_counts_to_compare():
    first = recommend(study_of(numeric(21)))[0]
    assert first.type == "optimal" and first.runs < 2 * 21 and first.study.design.span == 2
