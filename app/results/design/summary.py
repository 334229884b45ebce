"""What is to be said of one design, in sentences."""

import math
from dataclasses import replace

from factorwise.app.findings import Cell, Column, Section, Table
from factorwise.app.language import tr, trn
from factorwise.app.results.design.measures import MEASURES, measures_table
from factorwise.core.designs.design import Design
from factorwise.core.evaluation.power import lowest_power
from factorwise.core.evaluation.properties import Properties
from factorwise.core.project.project import Origin


def verdict(properties: Properties, proof: Design | None = None) -> str:
    if properties.is_singular:
        return tr("These runs cannot estimate the model.")
    if properties.is_weighted:
        first = tr("The runs are shared among {count} points.", count=properties.runs)
    elif properties.whole_plots:
        # G-efficiency counts the variance between whole plots against a design, so it would alarm needlessly.
        first = tr(
            "{count} runs in {plots} whole plots, for {parameters} parameters.",
            count=properties.runs,
            plots=properties.whole_plots,
            parameters=properties.parameters,
        )
    else:
        first = trn(
            "{count} run for {parameters} parameters, with a G-efficiency of {efficiency:.1f}%.",
            "{count} runs for {parameters} parameters, with a G-efficiency of {efficiency:.1f}%.",
            properties.runs,
            parameters=properties.parameters,
            efficiency=properties.g_efficiency,
        )
    return " ".join(filter(None, [first, proof_sentence(proof)]))


def proof_sentence(proof: Design | Origin | None) -> str:
    if proof is None or (proof.efficiency_bound is None and not proof.proven_optimal):
        return ""
    # Rounded down, or "at least" would not be true.
    percent = math.floor((proof.efficiency_bound or 0) + 1e-9)
    if proof.study.design.center_points or proof.study.design.replicates > 1:
        return tr(
            "Before centre points and replicates, it is at least {percent}% of the best possible.",
            percent=100 if proof.proven_optimal else percent,
        )
    if proof.proven_optimal:
        return tr("It is proven to be the best possible.")
    return tr("It is at least {percent}% of the best possible.", percent=percent)


def warnings(properties: Properties) -> list[str]:
    """What the user must know before making the runs."""
    said = [tr(note) for note in properties.notes]
    if properties.has_few_residual_df and properties.residual_df:
        said.append(
            trn(
                "Only {count} residual degree of freedom: the noise will be poorly known. Add "
                "runs to reach five.",
                "Only {count} residual degrees of freedom: the noise will be poorly known. Add "
                "runs to reach five.",
                properties.residual_df,
            )
        )
    return said


def remarks(properties: Properties) -> list[str]:
    said = []
    if properties.randomised is not None:
        said.append(
            tr(
                "Fully randomised, these runs would cost {dear:.6g} instead of {cost:.6g}. "
                "In whole plots their D-efficiency is {percent:.0f}% of that design's.",
                dear=properties.randomised_cost,
                cost=properties.cost,
                percent=properties.randomised.efficiency,
            )
        )
    if not properties.is_singular:
        said.append(tr(properties.g_points))
    if properties.g_efficiency > 100.001:
        said.append(tr("G-efficiency exceeds 100% because some runs lie beyond those points."))
    if properties.blocks_orthogonal:
        said.append(tr("The blocks are orthogonal: differences between them cost no precision."))
    elif properties.blocks_orthogonal is not None:
        said.append(tr("The blocks are not orthogonal: allowing for them costs some precision."))
    if properties.whole_plots and properties.equivalent_estimation and not properties.is_singular:
        said.append(
            tr("Equivalent estimation: the coefficients do not depend on the variance between whole plots.")
        )
    return said


def randomised_tables(properties: Properties) -> list[Table]:
    """A split-plot beside the same runs fully randomised; nothing for other designs."""
    randomised, runs = properties.randomised, properties.runs
    if randomised is None:
        return []
    power = lowest_power(randomised.tests, properties.settings.effect_size)
    own = properties.hard_changes, properties.cost, randomised.efficiency, 100 * properties.lowest_power
    rows: list[list[Cell]] = [
        [tr("In whole plots"), *own],
        [tr("Fully randomised"), runs, properties.randomised_cost, 100.0, 100 * power],
    ]
    columns = [
        Column(tr("Design")),
        MEASURES["hard_changes"].column,
        MEASURES["cost"].column,
        Column(tr("Relative D-efficiency %"), MEASURES["d_efficiency"].format),
        MEASURES["power"].column,
    ]
    caption = tr(
        "Fully randomised, every factor is reset for each run, and each run carries the whole-plot variance."
    )
    return [Table(tr("Against the fully randomised design"), columns, rows, caption=caption)]


def figures_section(properties: Properties) -> Section:
    tables = [*randomised_tables(properties), measures_table(properties)]
    return Section(tr("Properties"), notes=remarks(properties), tables=tables)


def properties_section(properties: Properties, design: Design | None = None) -> Section:
    """`figures_section` for where it stands alone, with the verdict and the warnings."""
    section = figures_section(properties)
    return replace(
        section, sentence=verdict(properties, design), notes=[*warnings(properties), *section.notes]
    )
