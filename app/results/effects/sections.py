"""The effects as sections, for the view, the report and the command line."""

from dataclasses import dataclass, replace

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.effects.method_plots import PRESENTATIONS, lenth_plots
from factorwise.app.results.effects.plots import half_normal_plot, normal_plot, pareto_chart
from factorwise.app.results.effects.sentences import agreement, alias_warnings, basis, finding
from factorwise.app.results.effects.shown import Shown
from factorwise.app.results.effects.tables import effects_table, further_tests, key_figures_table
from factorwise.app.results.spelling import NO_RESPONSE
from factorwise.core.analysis.effects.analysis import EffectsAnalysis, analyse_effects
from factorwise.core.analysis.effects.choosing import FittedTerms
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project
from factorwise.core.study.study import Study


@dataclass(frozen=True, eq=False)
class EffectsSections:
    """With `fitted`, the plots and tables mark the terms of the fitted model."""

    study: Study
    analysis: EffectsAnalysis
    fitted: FittedTerms | None = None

    def overview(self) -> Section:
        figures, tables = [], []
        for shown in self._strata():
            lenth = shown.judgement.lenth
            marks = shown.overall if shown.judgement.basis == "t" else None
            figures += [
                half_normal_plot(shown),
                *(lenth_plots(shown, lenth, marks) if lenth else [pareto_chart(shown)]),
            ]
            how = (agreement(shown.judgement), basis(self.analysis, shown.judgement))
            tables.append(replace(effects_table(shown), caption=" ".join(filter(None, how))))
        return Section(
            tr("Effects on {name}", name=self.analysis.scale),
            finding(self.study, self.analysis),
            [*alias_warnings(self.analysis.judgements), *map(tr, self.analysis.notes)],
            figures,
            [*tables, *further_tests(self.analysis)],
        )

    def methods(self) -> Section:
        judged = [shown for shown in self._strata() if shown.judgement.verdicts]
        sentence = " ".join(agreement(shown.judgement) for shown in judged)
        if len(self.analysis.judgements) > 1:
            sentence = "\n".join(
                f"{shown.titled(tr('Verdict'))}. {agreement(shown.judgement)}" for shown in judged
            )
        return Section(
            tr("The five methods for {name}", name=self.analysis.scale),
            sentence or tr("The five methods need at least three effects with the same source of noise."),
            figures=[
                figure
                for shown in judged
                for name, verdict in shown.judgement.verdicts.items()
                for figure in PRESENTATIONS[name].plots(shown, verdict)
            ],
            tables=[key_figures_table(shown) for shown in judged],
        )

    def signs_and_sizes(self) -> Section:
        figures = [plot(shown) for shown in self._strata() for plot in (normal_plot, pareto_chart)]
        return Section("", finding(self.study, self.analysis), figures=figures)

    def _strata(self) -> list[Shown]:
        response = self.study.response(self.analysis.response)
        unit = response.unit if self.analysis.scale == response.name else ""
        # A stratum with too few effects to judge has little to show, so it comes last.
        judgements = sorted(self.analysis.judgements, key=lambda each: not each.verdicts)
        return [Shown(self.analysis, judgement, unit, self.fitted) for judgement in judgements]


def report_results(project: Project) -> dict[str, EffectsAnalysis | InputError]:
    """By response: its effects, or why it has none. Raises InputError if no response has any."""
    results: dict[str, EffectsAnalysis | InputError] = {}
    for response in project.study.responses:
        try:
            results[response.name] = analyse_effects(project.study, project.worksheet, response.name)
        except InputError as error:
            results[response.name] = error
    refusals = [each for each in results.values() if isinstance(each, InputError)]
    if len(refusals) == len(results):
        raise refusals[0] if refusals else InputError(NO_RESPONSE)
    return results


def report_sections(project: Project, results: dict[str, EffectsAnalysis | InputError]) -> list[Section]:
    return [
        Section(tr("Effects on {name}", name=name), tr(found.message))
        if isinstance(found, InputError)
        else EffectsSections(project.study, found).overview()
        for name, found in results.items()
    ]


def report_gist(project: Project, results: dict[str, EffectsAnalysis | InputError]) -> str:
    found = (each for each in results.values() if not isinstance(each, InputError))
    return "\n".join(finding(project.study, each) for each in found)


def method_sections(project: Project, results: dict[str, EffectsAnalysis | InputError]) -> list[Section]:
    sections = []
    for found in results.values():
        if not isinstance(found, InputError):
            parts = EffectsSections(project.study, found)
            methods = parts.methods()
            sections.append(replace(methods, figures=[*methods.figures, *parts.signs_and_sizes().figures]))
    return sections
