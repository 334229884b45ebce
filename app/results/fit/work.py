"""What the Fit view has a worker compute."""

from dataclasses import dataclass

from factorwise.app.results.fit.path import PATH
from factorwise.core.analysis.advice import Advice
from factorwise.core.analysis.analysis import Analysis, analyse_response
from factorwise.core.analysis.editing import TermOption, selected_terms, term_options
from factorwise.core.project.project import Project
from factorwise.core.study.terms import Term


@dataclass(frozen=True, eq=False)
class FitResult:
    """`advice` is by step of the path. `selected` is what automatic selection keeps for each response."""

    analysis: Analysis
    advice: dict[str, Advice]
    options: tuple[TermOption, ...]
    selected: dict[str, tuple[Term, ...]]


def fit_for_view(project: Project, name: str) -> FitResult:
    analysis = analyse_response(project.study, project.worksheet, name)
    return FitResult(
        analysis,
        {key: step.advise(analysis) for key, step in PATH.items()},
        term_options(analysis),
        selected_terms(project.study, project.worksheet, analysis.fit),
    )
