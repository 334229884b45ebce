"""The parts that a report can hold, and their results. No Qt here, as a worker computes them."""

from collections.abc import Callable, Iterable, Mapping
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

    Where `is_computed`, it also takes what the module's `report_results` gave.
    """

    title: Message
    module: str
    function: str = "report_sections"
    is_computed: bool = True
    has_gist: bool = False

    def own_gist(self, project: Project, results: Results) -> str:
        """For a part whose first sentence does not sum it up."""
        if not self.has_gist or isinstance(results[self.module], InputError):
            return ""
        return str(_imported(self.module).report_gist(project, results[self.module]))

    def sections(self, project: Project, results: Results) -> list[Section]:
        make: Callable[..., list[Section]] = getattr(_imported(self.module), self.function)
        if not self.is_computed:
            return make(project)
        found = results[self.module]
        return [Section("", tr(found.message))] if isinstance(found, InputError) else make(project, found)


def _imported(module: str) -> Any:
    return import_module(f"factorwise.app.{module}")


# By the names that the study's key `report.omitted` uses.
PARTS = {
    "study": Part(msg("Study"), "report.study_sections", "study_sections", is_computed=False),
    "design": Part(msg("Design"), "results.design.sections"),
    "worksheet": Part(msg("Worksheet"), "report.run_sections", "worksheet_sections", is_computed=False),
    "exclusions": Part(msg("Exclusions"), "report.run_sections", "exclusion_sections", is_computed=False),
    "effects": Part(msg("Effects"), "results.effects.sections", has_gist=True),
    "effect-methods": Part(msg("Five methods"), "results.effects.sections", "method_sections"),
    "fit": Part(msg("Fit"), "results.fit.sections", has_gist=True),
    "predict": Part(msg("Predictions"), "results.predict.sections"),
    "optimise": Part(msg("Best settings"), "results.optimise.sections"),
}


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
