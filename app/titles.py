"""What the wizard, the views and the report call the study's choices."""

from factorwise.app.language import tr, trn
from factorwise.core.messages import Message, msg
from factorwise.core.study.model_settings import ModelSettings, ModelType
from factorwise.core.study.study import Objective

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


def model_title(model: ModelSettings) -> str:
    if model.terms is None:
        return tr(MODEL_TYPES[model.type])
    return trn("{count} chosen term", "{count} chosen terms", len(model.terms))
