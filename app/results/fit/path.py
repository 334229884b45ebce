"""The guided path through a fit: its steps in order, each with its advice and what it shows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.fit.factor_step import factor_step
from factorwise.app.results.fit.residual_steps import prediction_step, residual_step
from factorwise.app.results.fit.results_steps import distribution_step, replicate_step
from factorwise.app.results.fit.summary_step import summary_step
from factorwise.app.results.fit.term_step import term_step
from factorwise.core.analysis import advice
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.messages import Message, msg


@dataclass(frozen=True)
class PathStep:
    """A step with a `hint` has plots in which a click takes a term or a run out of the fit."""

    title: Message
    advise: Callable[[Analysis], advice.Advice]
    content: Callable[[Analysis], Section]
    hint: Message | None = None
    plots_per_row: int = 2
    plot_height: int = 300

    def section(self, analysis: Analysis) -> Section:
        return replace(
            self.content(analysis), title=tr(self.title), sentence=tr(self.advise(analysis).message)
        )


PATH = {
    "replicates": PathStep(msg("Replicates"), advice.replicate_advice, replicate_step),
    "transform": PathStep(msg("Transform"), advice.transform_advice, distribution_step),
    "terms": PathStep(
        msg("Coefficients"), advice.term_advice, term_step, msg("Click a bar to remove its term.")
    ),
    "summary": PathStep(msg("Summary"), advice.summary_advice, summary_step, plots_per_row=1),
    "residuals": PathStep(
        msg("Residuals"),
        advice.residual_advice,
        residual_step,
        msg("Click a point to exclude its run."),
        plot_height=200,
    ),
    "observed": PathStep(msg("Predicted"), advice.prediction_advice, prediction_step),
    "factors": PathStep(msg("Factors"), advice.factor_advice, factor_step, plots_per_row=1),
}
