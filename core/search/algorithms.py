"""The algorithms that a user can choose, with what each can do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

from factorwise.core.messages import Message, msg
from factorwise.core.study.design_settings import AlgorithmName, CriterionName

_ALL: tuple[CriterionName, ...] = get_args(CriterionName)
_SEARCH = ("effort", "time_limit", "duplicates", "refine")
_RESTARTED = (*_SEARCH, "start", "repetitions")


@dataclass(frozen=True)
class Algorithm:
    """It heeds the `keys` of `[design]`, and serves blocks and whole plots if it `takes_groups`."""

    title: Message
    advice: Message
    criteria: tuple[CriterionName, ...] = ("D",)
    keys: tuple[str, ...] = _RESTARTED
    takes_groups: bool = True


ALGORITHMS: Mapping[AlgorithmName, Algorithm] = {
    "auto": Algorithm(
        msg("Automatic"),
        msg("Finds the best designs. Keep it unless you need a particular method."),
        _ALL,
        _SEARCH,
    ),
    "fedorov": Algorithm(
        msg("Fedorov"), msg("Tries every exchange of a run for a candidate and makes the best.")
    ),
    "modified-fedorov": Algorithm(
        msg("Modified Fedorov"), msg("Exchanges each run in turn for its best candidate.")
    ),
    "k-exchange": Algorithm(
        msg("k-exchange"), msg("Exchanges the k least useful runs in turn."), keys=(*_RESTARTED, "k")
    ),
    "kl-exchange": Algorithm(
        msg("kl-exchange"),
        msg("Makes the best exchange among the k least useful runs and the l most promising candidates."),
        keys=(*_RESTARTED, "k", "l"),
    ),
    "modified-kl-exchange": Algorithm(
        msg("Modified kl-exchange"),
        msg("Like kl-exchange, but tries the other candidates before it gives up."),
        keys=(*_RESTARTED, "k"),
    ),
    "detmax": Algorithm(
        msg("DETMAX"), msg("Adds and removes several runs at a time (excursions) to leave dead ends."), _ALL
    ),
    "coordinate-exchange": Algorithm(
        msg("Coordinate exchange"), msg("Changes one setting at a time, and needs no candidate list."), _ALL
    ),
    "branch-and-bound": Algorithm(
        msg("Branch and bound"),
        msg("Proves that the design is the best, and lists the next best. For small problems only."),
        keys=("effort", "time_limit", "duplicates"),
        takes_groups=False,
    ),
    "approximate": Algorithm(
        msg("Approximate design"),
        msg("Finds the ideal share of the runs for each point. Suits large numbers of runs."),
        ("D", "A", "I", "V", "J"),
        ("rounded",),
        takes_groups=False,
    ),
}
