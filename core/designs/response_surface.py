"""Central composite (Box and Wilson 1951) and Box-Behnken (1960) designs."""

import math
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.additions import emptiest_first
from factorwise.core.designs.blocking import blocks_of
from factorwise.core.designs.confounding import group_numbers, grouping_contrasts
from factorwise.core.designs.design import Plan
from factorwise.core.designs.factorial import fraction_of_resolution
from factorwise.core.designs.fractions import Fraction, best_fraction
from factorwise.core.designs.layout import (
    at_all_levels,
    check_size,
    decoded,
    designed_factors,
    has_middle,
    refuse_factors,
    require_middles,
    verify_orthogonal,
)
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.region.grids import grid
from factorwise.core.region.region import Region
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

# The factors that vary together in Box and Behnken's plans for 6 and 7 factors; smaller ones use all pairs.
_TRIPLES = {
    6: ((0, 1, 3), (1, 2, 4), (2, 3, 5), (0, 3, 4), (1, 4, 5), (0, 2, 5)),
    7: ((3, 4, 5), (0, 5, 6), (1, 4, 6), (0, 1, 3), (2, 3, 6), (0, 2, 4), (1, 2, 5)),
}


def _divided(study: Study) -> tuple[list[Factor], dict[int, Floats]]:
    """The factors with a middle, and the levels of the others, at each of which the design is repeated."""
    require_middles(study)
    low, high = study.bounds
    others = {
        at: np.array(factor.discrete_settings or (low[at], high[at]))
        for at, factor in enumerate(study.factors)
        if factor.is_designed and not has_middle(factor)
    }
    return [factor for factor in designed_factors(study) if has_middle(factor)], others


def box_behnken(study: Study, region: Region) -> Plan:
    factors, others = _divided(study)
    if not 3 <= len(factors) <= 7:
        message = msg("A Box-Behnken design takes 3 to 7 quantitative factors. Choose another design.")
        raise InputError(message, ("design", "type"))
    parts = []
    for varied in _TRIPLES.get(len(factors)) or combinations(range(len(factors)), 2):
        parts.append(np.zeros((2 ** len(varied), len(factors))))
        parts[-1][:, varied] = grid([(-1, 1)] * len(varied))
    coded = np.vstack(parts)
    verify_orthogonal(coded)
    return Plan(runs=Runs(at_all_levels(decoded(coded, study, factors), others)))


def central_composite(study: Study, region: Region) -> Plan:
    factors, others = _divided(study)
    if len(factors) < 2:
        message = msg(
            "A central composite design takes two or more quantitative factors. Choose another design."
        )
        raise InputError(message, ("design", "type"))
    cube = _cube(len(factors), study.design.resolution)
    copies, centres = math.prod(map(len, others.values())), study.design.center_points or 0
    alpha = _star_distance(study, cube.runs, cube.runs + 2 * len(factors) + centres / copies)
    if alpha != 1:
        refuse_factors(
            study,
            lambda factor: factor in factors and bool(factor.discrete_settings),
            lambda name: msg(
                "{name} has no levels for the star points. Choose a face-centred design.", name=name
            ),
        )
    coded = np.vstack([cube.matrix(), np.kron(np.eye(len(factors)), [[-alpha], [alpha]])])
    verify_orthogonal(coded)
    points = at_all_levels(decoded(coded, study, factors), others)
    notes = _star_notes(alpha)
    block = None
    if study.design.blocks is not None:
        block = None if others else _cube_and_star(study, cube)
        if block is None:
            block = blocks_of(study, points)
        else:
            notes += _blocking_notes(block, centres, cube, alpha)
        block = np.append(block, emptiest_first(block, centres))
    return Plan(
        runs=Runs(np.vstack([points, region.centre_points(centres)]), block), notes=notes, has_centres=True
    )


def _cube(factors: int, resolution: int | None) -> Fraction:
    if resolution is not None:
        return fraction_of_resolution(factors, resolution)
    check_size(2**factors)
    full = best_fraction(factors, 2**factors)
    assert full is not None
    return full


def _star_distance(study: Study, cube_runs: int, all_runs: float) -> float:
    distances = {
        "face": 1.0,
        "rotatable": cube_runs**0.25,
        "orthogonal": math.sqrt((math.sqrt(cube_runs * all_runs) - cube_runs) / 2),
    }
    alpha = study.design.alpha
    return distances[alpha] if isinstance(alpha, str) else alpha


def _star_notes(alpha: float) -> tuple[Message, ...]:
    note = msg(
        "The star points lie outside low and high, at {alpha:.4g} times half the range from the centre. "
        "Check that these settings can be used.",
        alpha=alpha,
    )
    return (note,) if alpha > 1 else ()


def _cube_and_star(study: Study, cube: Fraction) -> Ints | None:
    """The star as one block, and the cube as one, two, four or more."""
    count = study.design.blocks
    if not isinstance(count, int) or count < 2:
        return None
    grouping = grouping_contrasts(cube, study, count - 1)
    if grouping is None:
        return None
    return np.append(group_numbers(cube.runs, grouping), [count - 1] * (2 * len(cube.contrasts)))


def _blocking_notes(block: Ints, centres: int, cube: Fraction, alpha: float) -> tuple[Message, ...]:
    """Box and Hunter (1957): each block must have the same mean square of each factor."""
    sizes = np.bincount(np.append(block, emptiest_first(block, centres)))
    wanted = math.sqrt(cube.runs * sizes[-1] / (2 * sizes[:-1].sum()))
    note = msg("A star distance (alpha) of {alpha:.7g} would make these blocks orthogonal.", alpha=wanted)
    return (note,) if np.ptp(sizes[:-1]) == 0 and not math.isclose(alpha, wanted, rel_tol=1e-6) else ()
