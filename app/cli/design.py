"""`factorwise design`: builds the design that a study asks for."""

import argparse
from pathlib import Path

from factorwise.app.cli.evaluate import properties_record, properties_sections
from factorwise.app.cli.output import Output, terminal_monitor
from factorwise.app.findings import Cell, Column, Section, Table
from factorwise.app.language import format_exact, tr
from factorwise.app.results.design.measures import MEASURES
from factorwise.core.designs.build import build_design
from factorwise.core.designs.design import Design
from factorwise.core.designs.details import FractionDetails, ProductDetails
from factorwise.core.designs.families import FAMILIES
from factorwise.core.evaluation.properties import Properties, evaluate_in
from factorwise.core.evaluation.scope import Scope
from factorwise.core.messages import InputError, msg
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.loading import load_study
from factorwise.core.project.saving import check_output_path, save_as
from factorwise.core.study.columns import BLOCK, RUN_ORDER, WHOLE_PLOT

_SPAN_MEASURES = (
    "runs",
    "residual_df",
    "power",
    "g_efficiency",
    "d_efficiency",
    "log10_det",
    "condition_number",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study file (.toml) or a project")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="write the design to a .csv, .xlsx or .factorwise file"
    )


def run(arguments: argparse.Namespace) -> Output:
    study = load_study(arguments.study)
    if arguments.out is not None:
        check_output_path(arguments.out)
        if arguments.out.exists() and arguments.out.samefile(arguments.study):
            raise InputError(
                msg(
                    "The design would replace {name}, which it is built from. Choose another name.",
                    name=arguments.out.name,
                )
            )
    design = build_design(study, monitor=terminal_monitor())
    scope = Scope(design.study)
    properties = evaluate_in(scope, design.runs, design.weights)[0]
    alternatives = [evaluate_in(scope, each.runs, each.weights)[0] for each in design.alternatives]
    if arguments.out is not None:
        save_as(project_from_design(design), arguments.out)
    columns = _columns(design)
    record = {
        "runs": [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)],
        **({} if design.weights is None else {"weights": design.weights}),
        "proven_optimal": design.proven_optimal,
        "efficiency_bound": design.efficiency_bound,
        "alternatives": list(map(properties_record, alternatives)),
        "properties": properties_record(properties),
        "notes": list(dict.fromkeys([*design.notes, *properties.notes])),
    }
    return Output(record, lambda: _sections(design, properties, alternatives))


def _columns(design: Design) -> dict[str, list[Cell]]:
    runs = design.runs
    columns: dict[str, list[Cell]] = {
        factor.name: list(map(factor.shown, runs.points[:, at].tolist()))
        for at, factor in enumerate(design.study.factors)
    }
    columns[RUN_ORDER] = design.run_order.tolist()
    for name, groups in ((BLOCK, runs.block), (WHOLE_PLOT, runs.whole_plot)):
        if groups is not None:
            columns[name] = (groups + 1).tolist()
    return columns


def _sections(design: Design, properties: Properties, alternatives: list[Properties]) -> list[Section]:
    columns = _columns(design)
    if design.weights is not None:
        columns[tr("Share of the runs")] = design.weights.round(6).tolist()
    tables = [
        Table("", [Column(name, format_exact) for name in columns], list(zip(*columns.values(), strict=True)))
    ]
    if len(alternatives) > 1:
        measures = [MEASURES[key] for key in _SPAN_MEASURES]
        rows = [[measure.of(each) for measure in measures] for each in alternatives]
        tables.append(Table(tr("Other run counts"), [measure.column for measure in measures], rows))
    title = tr(FAMILIES[design.study.design.type].title)
    if isinstance(design.details, FractionDetails | ProductDetails):
        about = [Section(title, tables=tables), _details_section(design)]
    else:
        notes = [tr(note) for note in design.notes if note not in properties.notes]
        about = [Section(title, notes=notes, tables=tables)]
    return [*about, *properties_sections(properties, design)]


def _details_section(design: Design) -> Section:
    """Generators and aliases, or support points, with the design's notes. JSON starts faster without."""
    from factorwise.app.results.design.details import details_section
    from factorwise.app.results.design.entries import design_entry

    return details_section(design_entry(design.study, design))
