"""The designs in a comparison, and the calls that a worker makes for them."""

import math
from dataclasses import dataclass, replace

from factorwise.core.designs.build import build_design
from factorwise.core.designs.design import Design
from factorwise.core.designs.families import FAMILIES
from factorwise.core.designs.near_best import near_best_design
from factorwise.core.designs.optimal_details import SearchDetails
from factorwise.core.designs.recommend import recommend
from factorwise.core.evaluation.assessment import Assessment, assess
from factorwise.core.evaluation.properties import Properties
from factorwise.core.evaluation.scope import Scope
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.progress import SILENT, Monitor, Stage
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.project import Origin, Project
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


@dataclass(frozen=True, eq=False)
class Entry:
    """A judged design. `design` is None unless it was built here; `exp_no` numbers a worksheet's runs."""

    name: Message
    assessment: Assessment
    design: Design | None = None
    origin: Origin | None = None
    details: object = None
    exp_no: tuple[int, ...] = ()

    @property
    def properties(self) -> Properties:
        return self.assessment.properties

    @property
    def quality(self) -> float:
        """The search's own measure of the design; NaN if no search made it."""
        return self.details.quality if isinstance(self.details, SearchDetails) else math.nan

    def at_stakes(self, settings: DesignSettings) -> "Entry":
        """With the effect size and the costs of these settings."""
        own = replace(
            self.properties.settings,
            effect_size=settings.effect_size,
            run_cost=settings.run_cost,
            change_cost=settings.change_cost,
        )
        return replace(
            self, assessment=replace(self.assessment, properties=replace(self.properties, settings=own))
        )


def built_entry(yardstick: Study, wanted: Study, monitor: Monitor = SILENT) -> Entry:
    """Build the design that `wanted` asks for, and judge it by the model and region of `yardstick`."""
    if wanted.design.type == "optimal" and wanted.design.runs:
        monitor = Stage(monitor, 0, 1, msg("Searching {runs} runs", runs=wanted.design.runs))
    design = build_design(replace(wanted, design=replace(wanted.design, span=0)), monitor=monitor)
    return design_entry(yardstick, design)


def design_entry(yardstick: Study, design: Design, monitor: Monitor = SILENT) -> Entry:
    settings = design.study.design
    name = FAMILIES[settings.type].title
    if settings.type == "optimal":
        name = msg("{criterion}-optimal", criterion=settings.criterion)
    if design.weights is not None:
        name = msg("{name} (weights)", name=name)
    judged = replace(yardstick, design=replace(yardstick.design, bias_ratio=settings.bias_ratio))
    assessment = assess(Scope(judged), design.runs, design.weights)
    return Entry(name, assessment, design, project_from_design(design).origin, design.details)


def near_best_entry(yardstick: Study, best: Design, index: int, monitor: Monitor = SILENT) -> Entry:
    return replace(design_entry(yardstick, near_best_design(best, index)), name=near_best_name(index))


def near_best_name(index: int) -> Message:
    return msg("Near-best design {number}", number=index + 1)


def table_entry(yardstick: Study, runs: Runs, monitor: Monitor = SILENT) -> Entry:
    return Entry(msg("Imported table"), assess(Scope(yardstick), runs))


def worksheet_entry(project: Project) -> Entry:
    """The included runs."""
    sheet = project.worksheet
    assessment = assess(Scope(project.study), sheet.runs(sheet.included))
    numbers = tuple(sheet.exp_no[sheet.included].tolist())
    return Entry(
        msg("Worksheet"), assessment, None, project.origin, _rebuilt_details(project.origin), numbers
    )


def _rebuilt_details(origin: Origin | None) -> object:
    """Details are not saved. The families that are not searched for can tell them again at once."""
    if origin is None or origin.study.design.type in ("optimal", "latin-hypercube"):
        return None
    try:
        return build_design(origin.study).details
    except InputError:
        return None


def fitting_families(study: Study) -> list[tuple[Message, Study]]:
    """The other designs that could be built for these factors, each with its name."""
    return [
        (msg("{name}, {count} runs", name=each.title, count=each.runs), each.study)
        for each in recommend(study)
        if each.fits
    ]
