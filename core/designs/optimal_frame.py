"""What is settled before a search: the runs already made, and each run's block and whole plot."""

import numpy as np

from factorwise.core.arrays import Ints, Points
from factorwise.core.designs.groups import group_sizes, plots_as_made
from factorwise.core.designs.inclusions import inclusion_points
from factorwise.core.messages import InputError, msg
from factorwise.core.search.basis import Frame
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


def frame_of(study: Study, made: Runs | None) -> Frame:
    """With `made`, the study's blocks and whole plots are those of the new runs alone."""
    earlier = inclusion_points(study) if made is None else made.points
    runs = study.design.runs
    if runs is None or runs < len(earlier):
        message = msg("Ask for at least {count} runs: those already made count too.", count=len(earlier))
        raise InputError(message, ("design", "runs"))
    if made is not None:
        return Frame(runs, earlier, *_added_groups(study, made, runs - len(made)))
    blocks = study.design.blocks
    block = None if blocks is None else _numbered(group_sizes(blocks, runs))
    plot = _whole_plots(study, earlier, runs)
    if block is not None and plot is not None:
        block = _blocks_of_plots(study, plot, block)
    return Frame(runs, earlier, block, plot)


def _numbered(sizes: tuple[int, ...], first: int = 0) -> Ints:
    return np.repeat(first + np.arange(len(sizes)), sizes)


def _blocks_of_plots(study: Study, plot: Ints, block: Ints) -> Ints:
    """A whole plot lies within one block. A mere count of blocks is shared out by plots."""
    if isinstance(study.design.blocks, int) and block.max() <= plot.max():
        return _numbered(group_sizes(study.design.blocks, int(plot.max()) + 1))[plot]
    if (np.diff(block) > np.diff(plot)).any():
        message = msg("A whole plot must lie within one block. Change the sizes of either.")
        raise InputError(message, ("design", "blocks"))
    return block


def _whole_plots(study: Study, earlier: Points, runs: int) -> Ints | None:
    spec, own = study.design.whole_plots, plots_as_made(study, earlier)
    if spec is None:
        return None
    if not len(earlier) or isinstance(spec, tuple):
        plots = _numbered(group_sizes(spec, runs, "whole_plots"))
        resets = np.diff(np.r_[own, -1][: runs if len(earlier) else 0]) != 0
        if (resets & (np.diff(plots)[: len(resets)] == 0)).any():
            message = msg(
                "The runs already made form whole plots of {sizes} runs. Begin the list of sizes with these.",
                sizes=tuple(np.bincount(own).tolist()),
            )
            raise InputError(message, ("design", "whole_plots"))
        return plots
    used = int(own[-1]) + 1
    if runs == len(earlier):
        return own
    if spec <= used:
        message = msg("The runs already made form {count} whole plots. Ask for more than that.", count=used)
        raise InputError(message, ("design", "whole_plots"))
    return np.append(own, _numbered(group_sizes(spec - used, runs - len(earlier), "whole_plots"), used))


def _added_groups(study: Study, made: Runs, count: int) -> tuple[Ints | None, Ints | None]:
    settings, block, plot = study.design, made.block, made.whole_plot
    if not count:
        return block, plot
    if plot is not None or settings.whole_plots is not None:
        plot = plots_as_made(study, made.points) if plot is None else plot
        sizes = group_sizes(settings.whole_plots or count, count, "whole_plots")
        plot = np.append(plot, _numbered(sizes, int(plot.max(initial=-1)) + 1))
    if settings.blocks is not None:
        block = np.zeros(len(made), np.intp) if block is None else block
        new = _numbered(group_sizes(settings.blocks, count))
        if plot is not None:
            new = _blocks_of_plots(study, plot[len(made) :] - plot[len(made)], new)
        block = np.append(block, int(block.max(initial=-1)) + 1 + new)
    elif block is not None:
        block = np.append(block, np.full(count, block[-1] if len(block) else 0))
    return block, plot


def in_standard_order(frame: Frame, points: Points) -> Runs:
    """The runs already made, then the new ones; within each group the first factor changes fastest."""
    groups = [each[len(frame.earlier) :] for each in (frame.whole_plot, frame.block) if each is not None]
    order = np.lexsort([*np.nan_to_num(points).T, *groups])
    return Runs(np.vstack([frame.earlier, points[order]]), frame.block, frame.whole_plot)
