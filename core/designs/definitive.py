"""Definitive screening designs (Jones and Nachtsheim 2011) from conference matrices (Xiao et al. 2012)."""

from itertools import combinations, count, islice

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.designs.additions import emptiest_first
from factorwise.core.designs.blocking import hard_settings, interchanged
from factorwise.core.designs.design import Plan
from factorwise.core.designs.groups import group_count, group_sizes
from factorwise.core.designs.layout import (
    check_size,
    decoded,
    designed_factors,
    has_middle,
    require_middles,
    require_two_levels,
    verify,
    verify_orthogonal,
)
from factorwise.core.designs.matrices import conference
from factorwise.core.messages import InputError, msg
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

_MOST_EXTRA_RUNS = 200
_MOST_CHOICES = 2_000


def definitive_screening(study: Study, region: Region) -> Plan:
    factors, design = designed_factors(study), study.design
    _check(study)
    order = len(factors) + design.extra_runs // 2
    matrix = next(each for each in map(conference, count(order)) if each is not None)
    half = matrix[:, _columns(matrix, np.array([factor.hard_to_change for factor in factors]))]
    verify_orthogonal(np.vstack([half, -half]))
    two_level = np.array([not has_middle(factor) for factor in factors])
    centre = np.zeros((1, len(factors)))
    if two_level.any():
        half, centre = np.split(_without_zeros(np.vstack([half, centre]), two_level), [-1])
        centre = _mirrored(centre)
    centres = 1 if design.center_points is None else design.center_points
    check_size(2 * len(half) + centres * len(centre))
    coded = np.vstack([_mirrored(half), np.tile(centre, (centres, 1))])
    verify(np.abs(coded.T @ coded**2).max() < 1e-9, "main effects that are clear of curvature")
    points = decoded(coded, study)
    block = plots = None
    if design.blocks is not None:
        spec, centre_blocks = _without_centres(design.blocks, 2 * len(half), centres, len(centre))
        pairs = _pair_blocks(spec, half)
        own = emptiest_first(pairs, centres) if centre_blocks is None else centre_blocks
        block = np.append(pairs.repeat(2), own.repeat(len(centre)))
    elif design.whole_plots is None and any(factor.hard_to_change for factor in factors):
        plots = hard_settings(study, points)
    return Plan(runs=Runs(points, block, plots), has_centres=True)


def _check(study: Study) -> None:
    require_two_levels(study)
    require_middles(study)
    factors, extra = designed_factors(study), study.design.extra_runs
    if len(factors) < 4 or not any(map(has_middle, factors)):
        message = msg(
            "A definitive screening design takes four or more factors, some of them quantitative. "
            "Choose another design."
        )
        raise InputError(message, ("design", "type"))
    if extra % 4 or extra > _MOST_EXTRA_RUNS:
        message = msg(
            "The extra runs must be a multiple of 4, up to {limit}. Change them.", limit=_MOST_EXTRA_RUNS
        )
        raise InputError(message, ("design", "extra_runs"))


def _mirrored(half: Floats) -> Floats:
    return np.stack([half, -half], axis=1).reshape(-1, half.shape[1])


def _columns(matrix: Floats, is_hard: Flags) -> Ints:
    """A column for each factor, those of the hard factors having the fewest distinct settings."""

    def settings(columns: tuple[int, ...]) -> int:
        return len({row.tobytes() for row in _mirrored(matrix[:, columns]) + 0.0})

    choices = islice(combinations(range(len(matrix)), int(is_hard.sum())), _MOST_CHOICES)
    hard = min(choices, key=settings) if is_hard.sum() > 2 else tuple(range(is_hard.sum()))
    columns = np.empty(len(is_hard), np.intp)
    columns[is_hard] = hard
    columns[~is_hard] = np.setdiff1d(np.arange(len(matrix)), hard)[: (~is_hard).sum()]
    return columns


def _without_zeros(half: Floats, two_level: Flags) -> Floats:
    """The signs for two-level factors' zeros that best serve main effects (Jones and Nachtsheim 2013)."""
    rows, columns = np.nonzero((half == 0) & two_level)
    rng = np.random.default_rng(0)

    def filled(signs: Floats) -> Floats:
        matrix = half.copy()
        matrix[rows, columns] = signs
        return matrix

    def quality(signs: Floats) -> float:
        return round(float(np.linalg.slogdet(filled(signs).T @ filled(signs))[1]), 9)

    found = []
    for _ in range(max(200 // len(half), 1)):
        signs, before = rng.choice([-1.0, 1.0], len(rows)), -np.inf
        while quality(signs) > before:
            before = quality(signs)
            for flip in 1 - 2 * np.eye(len(rows)):
                signs = max(signs, signs * flip, key=quality)
        found.append(signs)
    return filled(max(found, key=quality))


def _without_centres(
    spec: int | tuple[int, ...], runs: int, centres: int, width: int
) -> tuple[int | tuple[int, ...], Ints | None]:
    """Sizes that count the centres, each of `width` runs, less these; and then each centre's block."""
    if not isinstance(spec, tuple) or sum(spec) != runs + centres * width:
        return spec, None
    sizes, blocks = list(spec), []
    for _ in range(centres):
        blocks.append(max(range(len(sizes)), key=lambda at: (sizes[at] % 2, sizes[at])))
        sizes[blocks[-1]] -= width
    return tuple(sizes), np.array(blocks, np.intp)


def _pair_blocks(spec: int | tuple[int, ...], half: Floats) -> Ints:
    """Mirrored pairs stay together, which keeps main effects clear of blocks (Jones and Nachtsheim 2016)."""
    if group_count(spec) > len(half) or (
        isinstance(spec, tuple) and any(size % 2 or size < 2 for size in spec)
    ):
        message = msg(
            "Blocks must hold whole mirrored pairs, and this design has {pairs}. "
            "Use fewer blocks, of even sizes.",
            pairs=len(half),
        )
        raise InputError(message, ("design", "blocks"))
    if isinstance(spec, tuple):
        sizes = tuple(size // 2 for size in group_sizes(spec, 2 * len(half)))
    else:
        sizes = group_sizes(spec, len(half))
    # The second-order columns enter through their inner products alone, which have a closed form.
    centring = np.eye(len(half)) - 1 / len(half)
    values, vectors = np.linalg.eigh(centring @ (half @ half.T) ** 2 @ centring)
    return interchanged(vectors * np.sqrt(values.clip(min=0)), np.repeat(np.arange(len(sizes)), sizes))
