"""`factorwise evaluate`: the properties of the runs in a table."""

import argparse

from factorwise.app.cli.inputs import add_table_arguments, project_from
from factorwise.app.cli.output import Output
from factorwise.app.findings import Section
from factorwise.app.results.design.power import power_table
from factorwise.app.results.design.summary import properties_section
from factorwise.core.designs.design import Design
from factorwise.core.evaluation.properties import Properties, evaluate_design
from factorwise.core.messages import msgn
from factorwise.core.model.observations import run_model
from factorwise.core.project.creation import stated_weights

_PLAIN_FIGURES = (
    "runs",
    "parameters",
    "residual_df",
    "log10_det",
    "normalized_log10_det",
    "d_efficiency",
    "g_efficiency",
    "condition_number",
    "det_root",
    "trace",
    "max_eigenvalue",
    "mean_variance",
    "max_variance",
    "region_variance",
    "bias",
    "g_points",
    "power",
    "equivalent_estimation",
    "hard_changes",
    "cost",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)


def run(arguments: argparse.Namespace) -> Output:
    project = project_from(arguments, needs_results=False)
    sheet, included = project.worksheet, project.worksheet.included
    properties = evaluate_design(project.study, sheet.runs(included), stated_weights(sheet))
    notes = list(dict.fromkeys(note for model in run_model(project.study).models for note in model.notes))
    if excluded := int((~included).sum()):
        notes.append(
            msgn("{count} excluded run is left out.", "{count} excluded runs are left out.", excluded)
        )
    record = {"properties": properties_record(properties), "notes": properties.notes}
    return Output(record, lambda: properties_sections(properties)).with_notes(notes)


def properties_record(properties: Properties) -> dict[str, object]:
    record = {name: getattr(properties, name) for name in _PLAIN_FIGURES}
    if properties.blocks_orthogonal is not None:
        record["blocks_orthogonal"] = properties.blocks_orthogonal
    record["variance_inflation"] = {test.label: test.inflation for test in properties.term_tests}
    record["alias"] = None
    if (alias := properties.alias) is not None:
        rows = zip(alias.rows, alias.values.tolist(), strict=True)
        record["alias"] = {term: dict(zip(alias.columns, shares, strict=True)) for term, shares in rows}
    return record


def properties_sections(properties: Properties, design: Design | None = None) -> list[Section]:
    power = [power_table(properties)] if properties.term_tests else []
    return [properties_section(properties, design), Section("", tables=power)]
