"""What a user asks of the next runs, and the model that they are for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from factorwise.core.messages import InputError, msg
from factorwise.core.study.checks import check_study
from factorwise.core.study.design_settings import CriterionName
from factorwise.core.study.model_settings import ModelType
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms, terms_of_type
from factorwise.core.study.terms import INTERCEPT, Term, parse_terms

Kind = Literal["optimal", "fold-over", "star", "centre", "replicate", "confirmation"]


@dataclass(frozen=True, kw_only=True)
class NextRuns:
    """`count` is a number of runs, or of copies for replicates. `whole_plots` are the new ones.

    `model` keeps the design's terms, takes those chosen in the fits, or adds all terms of a type;
    `terms` are added to that. `fold` names the one factor to mirror, or is None for all. `point` is
    where confirmation runs are made. None leaves a number to the program, and a setting at the centre.
    """

    kind: Kind = "optimal"
    count: int | None = None
    model: ModelType | Literal["same", "fitted"] = "same"
    terms: tuple[str, ...] = ()
    new_block: bool = False
    criterion: CriterionName = "D"
    whole_plots: int | None = None
    fold: str | None = None
    alpha: Literal["face", "rotatable"] = "face"
    point: Mapping[str, float | str | None] = field(default_factory=dict)


def study_for(study: Study, request: NextRuns) -> Study:
    """The study with the asked model. Terms that are new also join the models chosen in the fits."""
    if request.model == "fitted":
        study = _narrowed_to_fits(study)
    typed = () if request.model in ("same", "fitted") else terms_of_type(study, request.model).terms
    old = _stated_terms(study)
    wanted = (*typed, *parse_terms(request.terms, study))
    new = tuple(term for term in wanted if term not in old)
    model = study.model
    if new and request.model not in ("same", "fitted") and set(typed) >= {*old, *new}:
        model = replace(model, type=request.model, terms=None)
    elif new:
        model = replace(model, terms=_texts((*old, *new)))

    def widened(response: Response) -> Response:
        own, fitted = (
            None if texts is None else parse_terms(texts, study)
            for texts in (response.terms, response.fit_terms)
        )
        return replace(
            response,
            terms=response.terms if own is None or not wanted else _texts((*own, *wanted)),
            fit_terms=response.fit_terms if fitted is None or not new else _texts((*fitted, *new)),
        )

    result = replace(study, model=model, responses=tuple(map(widened, study.responses)))
    check_study(result)
    return result


def _narrowed_to_fits(study: Study) -> Study:
    terms = [term for response in study.responses for term in _stated_terms(study, response)]
    if not terms:
        raise InputError(msg("The fitted models have no terms. Choose another model."))
    return replace(study, model=replace(study.model, terms=_texts(tuple(terms))))


def _stated_terms(study: Study, response: Response | None = None) -> tuple[Term, ...]:
    return tuple(term for term in study_terms(study, response, fitted=True).terms if term != INTERCEPT)


def _texts(terms: tuple[Term, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(term.text for term in terms))
