"""What makes a study unusable, said so that the user can mend it."""

from collections.abc import Callable, Iterator
from functools import partial

from factorwise.core.messages import InputError, Place, msg
from factorwise.core.study.constraints import parse_constraint
from factorwise.core.study.factor_checks import factor_problems
from factorwise.core.study.ranges import range_problems
from factorwise.core.study.response_checks import response_problems
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import parse_term


def check_study(study: Study) -> None:
    """Raise the first problem of a study, if it has one."""
    if problem := next(study_problems(study), None):
        raise problem


def study_problems(study: Study) -> Iterator[InputError]:
    """Every problem, each with its place. Formulas are judged only once the factors are sound."""
    out_of_range = list(range_problems(study))
    yield from out_of_range
    if any(problem.place[0] in ("factors", "mixture_total") for problem in out_of_range):
        return
    of_factors = list(factor_problems(study))
    yield from of_factors
    yield from response_problems(study)
    if not of_factors:
        yield from _formula_problems(study)


def _formula_problems(study: Study) -> Iterator[InputError]:
    def judged(place: Place, read: Callable[[], object]) -> Iterator[InputError]:
        try:
            read()
        except InputError as error:
            yield error.at(*place)

    for index, text in enumerate(study.constraints):
        yield from judged(("constraints", index), partial(parse_constraint, text, study))
    yield from judged(("model", "terms"), partial(study_terms, study))
    lists: dict[Place, tuple[str, ...]] = {("analysis", "protected"): study.analysis.protected}
    if study.model.potential != "auto":
        lists["model", "potential"] = study.model.potential
    for place, texts in lists.items():
        for text in texts:
            yield from judged(place, partial(parse_term, text, study))
    for index, response in enumerate(study.responses):
        if response.terms is not None:
            yield from judged(("responses", index, "terms"), partial(study_terms, study, response))
        if response.fit_terms is not None:
            yield from judged(
                ("responses", index, "fit_terms"), partial(study_terms, study, response, fitted=True)
            )
    if study.design.balance is not None:
        yield from judged(("design", "balance"), partial(_check_balance, study.design.balance, study))


def _check_balance(name: str, study: Study) -> None:
    if study.factors[study.factor_index(name)].type != "qualitative":
        raise InputError(msg("Only a qualitative factor can be balanced, and {name} is not one.", name=name))
