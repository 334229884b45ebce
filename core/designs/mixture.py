"""Scheffé's (1958, 1963) simplex designs and McLean and Anderson's (1966) extreme vertices."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.designs.design import Plan
from factorwise.core.designs.layout import at_all_levels, check_size, factorial_levels, settable_ends
from factorwise.core.messages import InputError, msg
from factorwise.core.region.grids import distinct, tidy
from factorwise.core.region.landmarks import polytope_landmarks
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


def simplex_lattice(study: Study, region: Region) -> Plan:
    size, degree = _components(study), _degree(study, list(study.mixture_indices))
    check_size(math.comb(size + degree - 1, degree))
    blends = [
        np.bincount(each, minlength=size) for each in combinations_with_replacement(range(size), degree)
    ]
    return _simplex_plan(study, np.array(sorted(blends, key=np.count_nonzero)) / degree)


def simplex_centroid(study: Study, region: Region) -> Plan:
    size = _components(study)
    check_size(2**size - 1)
    subsets = (each for count in range(1, size + 1) for each in combinations(range(size), count))
    return _simplex_plan(study, np.array([np.bincount(each, minlength=size) / len(each) for each in subsets]))


def _components(study: Study) -> int:
    if not study.mixture_indices:
        raise InputError(msg("This design is for mixtures. Choose another design."), ("design", "type"))
    return len(study.mixture_indices)


def _degree(study: Study, columns: list[int]) -> int:
    levels = factorial_levels(study)
    return study.design.degree or max(len(levels[column]) - 1 for column in columns)


def _simplex_plan(study: Study, shares: Floats) -> Plan:
    """The shares divide what the lower bounds leave of the total (pseudo-components)."""
    mixture = list(study.mixture_indices)
    low, high = (bound[mixture] for bound in study.bounds)
    blends = low + shares * (study.mixture_total - low.sum())
    if (is_cut := blends.max(axis=0) > high + 1e-9 * study.mixture_total).any():
        message = msg(
            "The upper bound of {name} cuts a corner off the simplex. "
            "Choose extreme vertices or an optimal design.",
            name=study.factors[mixture[is_cut.argmax()]].name,
        )
        raise InputError(message, ("design", "type"))
    return _crossed_plan(study, mixture, blends)


def extreme_vertices(study: Study, region: Region) -> Plan:
    """The vertices; from degree 2 also the edge centres and the centroid; from 3 also thirds and faces."""
    parts = [part for part in region.parts if part.planes]
    if region.has_other_constraints or len(parts) != 1 or not parts[0].is_continuous.all():
        message = msg(
            "Extreme vertices need one region that a mixture or linear constraints cut from quantitative "
            "factors. Choose an optimal design."
        )
        raise InputError(message, ("design", "type"))
    part = parts[0]
    polytope, degree = part.slices[0][1], _degree(study, part.columns.tolist())
    if not polytope.is_complete:
        raise InputError(
            msg("This region has too many vertices. Choose an optimal design."), ("design", "type")
        )
    unit = polytope.vertices
    if degree == 2:
        unit = np.vstack([unit, polytope.edge_points(2), unit.mean(axis=0)])
    elif degree > 2:
        check_size(len(polytope.edges[0]) * (degree - 1))
        unit = polytope_landmarks(polytope, degree)
    return _crossed_plan(study, part.columns.tolist(), distinct(part.placed(part.low, unit), part.study))


def _crossed_plan(study: Study, columns: list[int], settings: Points) -> Plan:
    """The settings of some factors, repeated at every level of the others."""
    points = np.tile(settable_ends(study)[0], (len(settings), 1))
    points[:, columns] = settings
    levels = enumerate(factorial_levels(study))
    others = {at: each for at, each in levels if at not in columns and study.factors[at].is_designed}
    return Plan(runs=Runs(at_all_levels(tidy(points, study), others)))
