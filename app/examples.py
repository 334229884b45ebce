"""The worked examples: each is a study file and a table in resources/examples."""

from dataclasses import dataclass

from factorwise.app.places import RESOURCES
from factorwise.core.messages import Message, msg
from factorwise.core.project.project import Project


@dataclass(frozen=True)
class Example:
    """`view` is the view in which it opens."""

    name: str
    view: str
    title: Message
    description: Message

    def load(self) -> Project:
        from factorwise.core.project.loading import load_project

        stem = RESOURCES / "examples" / self.name
        return load_project(stem.with_suffix(".toml"), stem.with_suffix(".csv"), needs_results=True)


EXAMPLES = (
    Example(
        "semiconductor",
        "effects",
        msg("Semiconductor yield"),
        msg("Which of five factors matter? 32 runs, from Montgomery."),
    ),
    Example(
        "tool_life",
        "fit",
        msg("Tool life"),
        msg("A replicated factorial in three factors, from Antony."),
    ),
    Example(
        "hald",
        "fit",
        msg("Heat of setting cement"),
        msg("Choosing terms in data that no design made, from Hald (1952)."),
    ),
    Example(
        "dsd_split_plot",
        "fit",
        msg("Hard-to-change factors"),
        msg("A screening split-plot in 17 runs, from Lin and Yang (2015)."),
    ),
    Example(
        "reaction",
        "optimise",
        msg("Reaction with two goals"),
        msg("A response surface and its best settings. Simulated data."),
    ),
    Example(
        "coating",
        "predict",
        msg("Coating recipe"),
        msg("A mixture under constraints. Simulated data."),
    ),
)
