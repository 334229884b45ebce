"""The parts that a report can hold, and their results. No Qt here, as a worker computes them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.core.messages import InputError, Message, msg, suggestion
from factorwise.core.progress import SILENT, Monitor
from factorwise.core.project.project import Project

# By module: what it computed, or the InputError that says why it has nothing to show.
Results = Mapping[str, object]


@dataclass(frozen=True)
class Part:
    """`function`, in a module of `app`, makes the sections. Modules are imported when they are needed.

    `gist_function`, if there is one, sums them up. Both take the project and, where `is_computed`,
    what the module's `report_results` gave.
    """

    title: Message
    module: str
    function: str = "report_sections"
    gist_function: str = ""
    is_computed: bool = True

    def gist(self, project: Project, results: Results) -> str:
        if not self.gist_function or isinstance(results.get(self.module), InputError):
            return ""
        return str(self._call(self.gist_function, project, results))

    def sections(self, project: Project, results: Results) -> list[Section]:
        if isinstance(found := results.get(self.module), InputError):
            return [Section("", tr(found.message))]
        return list(self._call(self.function, project, results))

    def _call(self, function: str, project: Project, results: Results) -> Any:
        make = getattr(_imported(self.module), function)
        return make(project, results[self.module]) if self.is_computed else make(project)


def _imported(module: str) -> Any:
    return import_module(f"factorwise.app.{module}")


# By the names that the study's key `report.omitted` uses.
PARTS = {
    "study": Part(msg("Study"), "report.study_sections", "study_sections", is_computed=False),
    "design": Part(msg("Design"), "results.design.sections", gist_function="report_gist"),
    "worksheet": Part(
        msg("Worksheet"), "report.run_sections", "worksheet_sections", "worksheet_gist", is_computed=False
    ),
    "exclusions": Part(
        msg("Exclusions"), "report.run_sections", "exclusion_sections", "exclusion_gist", is_computed=False
    ),
    "effects": Part(msg("Effects"), "results.effects.sections", gist_function="report_gist"),
    "effect-methods": Part(msg("Five methods"), "results.effects.sections", "method_sections"),
    "fit": Part(msg("Fit"), "results.fit.sections", gist_function="report_gist"),
    "predict": Part(msg("Predictions"), "results.predict.sections"),
    "optimise": Part(msg("Best settings"), "results.optimise.sections", gist_function="report_gist"),
}
# The order of the opening summary: what was found, then what it rests on.
IN_BRIEF = [PARTS[name] for name in ("optimise", "effects", "fit", "design", "worksheet", "exclusions")]


def chosen_parts(project: Project) -> list[Part]:
    omitted = project.study.report.omitted
    for name in omitted:
        if name not in PARTS:
            hint = suggestion(name, PARTS)
            message = msg("report.omitted names '{name}', which is no section. {hint}", name=name, hint=hint)
            raise InputError(message, ("report", "omitted"))
    if not (parts := [part for name, part in PARTS.items() if name not in omitted]):
        raise InputError(msg("The report has no sections. Choose at least one."), ("report", "omitted"))
    return parts


def needed_modules(project: Project) -> list[str]:
    return list(dict.fromkeys(part.module for part in chosen_parts(project) if part.is_computed))


def compute_results(project: Project, modules: Iterable[str], *, monitor: Monitor = SILENT) -> Results:
    results: dict[str, object] = {}
    for module in modules:
        if monitor.should_stop():
            break
        try:
            results[module] = _imported(module).report_results(project)
        except InputError as error:
            results[module] = error
    return results
