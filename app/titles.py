"""What the wizard, the views and the report call the study's choices."""

from collections.abc import Mapping
from typing import TypeVar

from factorwise.app.language import tr, trn
from factorwise.core.messages import Message, msg
from factorwise.core.study.columns import BLOCK, EXP_NAME, EXP_NO, INCLUDED, NOTE, RUN_ORDER, WHOLE_PLOT
from factorwise.core.study.model_settings import ModelSettings, ModelType
from factorwise.core.study.study import Objective
from factorwise.core.worksheet.whole_plots import PlotRule

_Key = TypeVar("_Key")

FACTOR_TYPES = {
    "quantitative": msg("Quantitative"),
    "multilevel": msg("Multilevel"),
    "qualitative": msg("Qualitative"),
    "mixture": msg("Mixture"),
    "uncontrolled": msg("Uncontrolled"),
    "constant": msg("Constant"),
}
GOALS = {
    "none": msg("No goal"),
    "maximize": msg("Maximise"),
    "minimize": msg("Minimise"),
    "target": msg("Hit a target"),
}
OBJECTIVES: dict[Objective, tuple[Message, Message]] = {
    "screening": (msg("Screening"), msg("Find out which factors matter.")),
    "optimization": (msg("Optimisation"), msg("Find the best settings of the factors that matter.")),
    "robustness": (msg("Robustness"), msg("Show that small changes do no harm.")),
}
MODEL_TYPES: dict[ModelType, Message] = {
    "linear": msg("Linear"),
    "interaction": msg("Interactions"),
    "quadratic": msg("Quadratic"),
    "special-cubic": msg("Special cubic"),
    "cubic": msg("Cubic"),
}
COLUMN_TITLES = {
    EXP_NO: msg("Exp No"),
    EXP_NAME: msg("Exp Name"),
    RUN_ORDER: msg("Run Order"),
    INCLUDED: msg("Incl/Excl"),
    BLOCK: msg("Block"),
    WHOLE_PLOT: msg("Whole plot"),
    NOTE: msg("Note"),
}
PLOT_RULES: dict[PlotRule, Message] = {
    "consecutive": msg("New at each hard change"),
    "settings": msg("One for each hard setting"),
    "none": msg("No whole plots"),
}


def titled(titles: Mapping[_Key, Message]) -> dict[_Key, str]:
    """One of these tables in the user's language."""
    return {key: tr(title) for key, title in titles.items()}


def model_title(model: ModelSettings) -> str:
    if model.terms is None:
        return tr(MODEL_TYPES[model.type])
    return trn("{count} chosen term", "{count} chosen terms", len(model.terms))
