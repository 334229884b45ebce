"""How many runs an optimal design needs, and how many are wise."""

import math
from dataclasses import replace

from factorwise.core.designs.inclusions import inclusion_points
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import RunModel, run_model
from factorwise.core.region.support import unsupported_columns
from factorwise.core.study.study import Study

WISE_RESIDUAL_DF = 5
_LACK_OF_FIT_DF = 3
_WHOLE_PLOT_DF = 3
# Beyond those that the runs already made leave to be done.
_SPARE_NEW_RUNS = 2


def _runs_for(parameters: int, model: RunModel) -> int:
    return -(-parameters // len(model.observations))


def least_runs(study: Study) -> int:
    """The fewest runs that can estimate the model and any fixed blocks, counting the inclusions."""
    model, blocks = run_model(study), study.design.blocks or 1
    block_effects = (len(blocks) if isinstance(blocks, tuple) else blocks) - 1
    least = _runs_for(model.parameters, model)
    if not study.model.shared_parameters:
        for entry in model.observations:
            rows = sum(other.response == entry.response for other in model.observations)
            least = max(least, -(-entry.model.parameters // rows))
    if model.is_simple and study.analysis.blocks == "fixed":
        least += block_effects
    if study.design.inclusions:
        made = inclusion_points(study)
        least = max(least, len(made) + _runs_for(len(unsupported_columns(model, made)), model))
    return least


def check_runs(study: Study, runs: int) -> None:
    if runs >= (least := least_runs(study)):
        return
    if study.design.inclusions:
        message = msg(
            "With the {made} runs already made, this model needs at least {least} runs in all, and the "
            "design has {runs}. Add runs or remove terms.",
            made=len(study.design.inclusions),
            least=least,
            runs=runs,
        )
    else:
        message = msg(
            "This model needs at least {least} runs, and the design has {runs}. Add runs or remove terms.",
            least=least,
            runs=runs,
        )
    raise InputError(message, ("design", "runs"))


def suggested_runs(study: Study) -> int:
    """Enough to test the model, rounded up so that levels and blocks can be equally frequent."""
    design = study.design
    for sizes in (design.blocks, design.whole_plots):
        if isinstance(sizes, tuple):
            return sum(sizes)
    least = least_runs(replace(study, design=replace(design, inclusions=())))
    runs = least + max(WISE_RESIDUAL_DF - (design.center_points or 0), _LACK_OF_FIT_DF, least // 10)
    runs = max(runs, least_runs(study) + _SPARE_NEW_RUNS)
    if is_split := any(factor.hard_to_change for factor in study.factors):
        runs = max(
            runs + _WHOLE_PLOT_DF, 2 * design.whole_plots if isinstance(design.whole_plots, int) else 0
        )
    step = len(study.factors[study.factor_index(design.balance)].labels) if design.balance else 1
    is_two_level = all(power == 1 for term in run_model(study).model.terms for _, power in term.powers)
    wishes = [count for count in (design.blocks, design.whole_plots) if isinstance(count, int)]
    wishes += [len(factor.labels) for factor in study.factors if factor.labels]
    wishes += [4, 2] if is_split or (is_two_level and not study.mixture_indices) else []
    for wish in wishes:
        if -runs % math.lcm(step, wish) <= max(3, runs // 6):
            step = math.lcm(step, wish)
    return min(runs + -runs % step, MAX_DESIGNED_RUNS)
