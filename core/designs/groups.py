"""How many blocks and whole plots there are, and how large."""

import math
from collections import defaultdict

import numpy as np

from factorwise.core.arrays import Ints, Points
from factorwise.core.designs.inclusions import grouped_inclusions, inclusion_points
from factorwise.core.designs.run_counts import least_runs, suggested_runs
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model
from factorwise.core.model.observations import run_model
from factorwise.core.region.candidates import candidate_levels
from factorwise.core.study.study import Study

# Whole plots beyond the least number are the degrees of freedom for testing the hard factors.
_SPARE_PLOTS = (3, 4, 2, 5)
_RUNS_PER_NEW_PLOT = 4


def hard_columns(study: Study) -> list[int]:
    return [index for index, factor in enumerate(study.factors) if factor.hard_to_change]


def group_count(spec: int | tuple[int, ...] | None) -> int:
    return len(spec) if isinstance(spec, tuple) else spec or 1


def group_sizes(spec: int | tuple[int, ...], runs: int, key: str = "blocks") -> tuple[int, ...]:
    """The sizes that `blocks` or `whole_plots` (the `key`) asks for: as listed, or as equal as can be."""
    if isinstance(spec, tuple):
        if sum(spec) != runs:
            message = msg(
                "The sizes in '{key}' add up to {sum}, but there are {runs} runs to divide. Make them agree.",
                key=key,
                sum=sum(spec),
                runs=runs,
            )
            raise InputError(message, ("design", key))
        return spec
    if spec > runs:
        message = msg(
            "'{key}' is {count}, but there are only {runs} runs. Lower it.", key=key, count=spec, runs=runs
        )
        raise InputError(message, ("design", key))
    return tuple(runs // spec + (index < runs % spec) for index in range(spec))


def least_whole_plots(study: Study) -> int:
    """The parameters that only differences between whole plots can estimate, the intercept among them."""
    hard = hard_columns(study)
    measurements = run_model(study)
    if any(entry.along in hard for entry in measurements.observations):
        return 1
    # Whole plots lie within blocks, so fixed blocks are estimated between them too.
    blocks = group_count(study.design.blocks)
    between = max(_between_plots(model, study) for model in measurements.models)
    return between + blocks - 1 if study.analysis.blocks == "fixed" else max(between, blocks)


def _between_plots(model: Model, study: Study) -> int:
    """Terms that differ only in their hard factors need a whole plot for each of their columns."""
    hard = {study.factors[index].name for index in hard_columns(study)}
    widths: dict[object, dict[object, int]] = defaultdict(dict)
    for term, columns in model.term_columns.items():
        if hard.issuperset(term.factors):
            widths[()][term.powers, term.functions, term.difference] = columns.stop - columns.start
        elif term.is_monomial:
            own = tuple(power for power in term.powers if power[0] in hard)
            levels = [len(study.factors[study.factor_index(name)].labels) for name, _ in own]
            easy = tuple(power for power in term.powers if power not in own)
            widths[easy][own, (), None] = int(np.prod([max(count - 1, 1) for count in levels]))
    names = (study.factors[index].name for index in study.mixture_indices)
    # Proportions add up to one, so what multiplies every easy component also stands alone.
    if blends := [widths[((name, 1),)] for name in names if name not in hard]:
        widths[()] |= {
            part: width for part, width in blends[0].items() if all(part in each for each in blends)
        }
    return max([1, *(sum(each.values()) for each in widths.values())])


def suggested_whole_plots(study: Study) -> int:
    """A few more than the least, balanced and of equal size if that can be, leaving runs for other terms."""
    least = least_whole_plots(study)
    runs = study.design.runs or suggested_runs(study)
    room = runs - (least_runs(study) - least) - 2
    if all(factor.hard_to_change for factor in study.factors if factor.is_designed):
        room = runs
    counts = [least + spare for spare in _SPARE_PLOTS if least + spare <= room]
    blocks, levels = group_count(study.design.blocks), _balancing_count(study)
    counts.sort(
        key=lambda count: (
            count % blocks > 0,
            count % levels > 0,
            count - least < _SPARE_PLOTS[0],
            runs % count > 0,
        )
    )
    count = counts[0] if counts else max(min(least + 1, runs), least)
    if not study.design.inclusions:
        return count
    grouped = grouped_inclusions(study)
    plots = None if grouped is None else grouped.whole_plot
    made = int((plots_as_made(study, inclusion_points(study)) if plots is None else plots).max()) + 1
    new = runs - len(study.design.inclusions)
    return made + max(min(max(count - made, 2, new // _RUNS_PER_NEW_PLOT), new), 0)


def _balancing_count(study: Study) -> int:
    """Whole plots in multiples of this can hold each level of each hard factor equally often."""
    levels = candidate_levels(study)
    return math.lcm(*(len(levels[column]) for column in hard_columns(study)))


def plots_as_made(study: Study, points: Points) -> Ints:
    """Runs that follow one another at the same hard-to-change settings are one whole plot."""
    is_reset = np.diff(points[:, hard_columns(study)], axis=0).any(axis=1)
    return np.cumsum(np.r_[False, is_reset])[: len(points)]


def check_whole_plots(study: Study) -> None:
    plots = study.design.whole_plots
    if plots is None:
        return
    if not hard_columns(study):
        message = msg("Whole plots need a factor that is hard to change. Mark one, or use blocks instead.")
        raise InputError(message, ("design", "whole_plots"))
    if group_count(plots) < (least := least_whole_plots(study)):
        message = msg(
            "The model needs at least {least} whole plots to estimate the terms of the hard-to-change "
            "factors, and has {count}. Add whole plots or remove such terms.",
            least=least,
            count=group_count(plots),
        )
        raise InputError(message, ("design", "whole_plots"))
