"""The wizard's steps, in order."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.page import Page
from factorwise.core.messages import Message, Place, msg


def _builds_design(draft: Draft) -> bool:
    return draft.present_runs != "keep"


@dataclass(frozen=True)
class Step:
    """The page of the step `some_name` is `SomeNamePage` in `some_name_page`, imported when it is near."""

    name: str
    title: Message
    lead: Message
    applies: Callable[[Draft], bool] = lambda draft: True

    def load(self) -> type[Page]:
        module = import_module(f"{__package__}.{self.name}_page")
        page: type[Page] = getattr(module, self.name.title().replace("_", "") + "Page")
        return page


STEPS = (
    Step("factors", msg("Factors"), msg("What will you vary, and between which limits?")),
    Step("responses", msg("Responses"), msg("What will you measure in each run?")),
    Step(
        "present_runs",
        msg("Present runs"),
        msg("What is to become of the runs in the worksheet?"),
        lambda draft: draft.project is not None,
    ),
    Step(
        "objective",
        msg("Objective"),
        msg("What do you want to learn? The design that suits it best comes first."),
        _builds_design,
    ),
    Step("model", msg("Model"), msg("Which effects must the runs be able to tell apart?")),
    Step(
        "algorithm",
        msg("Algorithm"),
        msg("How many runs can you afford, and how are they to be chosen?"),
        lambda draft: _builds_design(draft) and draft.study.design.type == "optimal",
    ),
    Step(
        "compare",
        msg("Compare"),
        msg("More runs cost more and tell you more. Choose the design to carry out."),
        _builds_design,
    ),
    Step("summary", msg("Summary"), msg("Check the plan. Finish puts it in the worksheet.")),
)

_OBJECTIVE_KEYS = ("type", "center_points", "replicates", "blocks", "whole_plots", "variance_ratio")


def step_for(place: Place, draft: Draft) -> Step:
    """The step on which the key at a place is set."""
    table, key = (*place, "", "")[:2]
    if table in ("factors", "constraints", "mixture_total"):
        name = "factors"
    elif table in ("responses", "model"):
        name = str(table)
    elif table == "design" and key not in _OBJECTIVE_KEYS and draft.study.design.type == "optimal":
        name = "algorithm"
    else:
        name = "objective" if _builds_design(draft) else "model"
    return next(step for step in STEPS if step.name == name)
