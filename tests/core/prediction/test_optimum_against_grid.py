"""The optimiser against a dense grid, on seeded random quadratics that the test evaluates by itself."""

import itertools

import numpy as np
import pytest
from studies import mixture, numeric, project_of, qualitative, study_of

from factorwise.core.prediction.experiment import fit_experiment
from factorwise.core.prediction.optimum import optimise


def crossed(*axes):
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def cube(count, nodes):
    return crossed(*[np.linspace(-1, 1, nodes)] * count)


def blends(count, steps):
    heads = crossed(*[np.arange(steps + 1)] * (count - 1))
    heads = heads[heads.sum(axis=1) <= steps]
    return np.column_stack([heads, steps - heads.sum(axis=1)]) / steps


def beside(points, settings):
    return np.column_stack([np.repeat(points, len(settings), axis=0), np.tile(settings, len(points))])


def anywhere(x):
    return np.ones(len(x), bool)


SLACK = 1e-8
# Factors, constraints, the same constraints in NumPy, the runs, and the dense grid.
PROBLEMS = {
    "box": (numeric(3), [], anywhere, cube(3, 3), lambda: cube(3, 51)),
    "five factors": (numeric(5), [], anywhere, cube(5, 3), lambda: cube(5, 11)),
    "linear": (
        numeric(3),
        ["A + 2*B <= 0.5", "C - A >= -0.8"],
        lambda x: (x[:, 0] + 2 * x[:, 1] <= 0.5 + SLACK) & (x[:, 2] - x[:, 0] >= -0.8 - SLACK),
        cube(3, 3),
        lambda: cube(3, 51),
    ),
    "ring": (
        numeric(2),
        ["A^2 + B^2 <= 1", "A^2 + B^2 > 0.4"],
        lambda x: ((x**2).sum(axis=1) <= 1 + SLACK) & ((x**2).sum(axis=1) > 0.4),
        cube(2, 3),
        lambda: cube(2, 401),
    ),
    "logical": (
        [*numeric(2), qualitative("Oven", "gas", "wood", "coal")],
        ["not (Oven == 'gas' and A > -0.2)", "B <= -0.5 or B >= 0.6 or Oven == 'coal'"],
        lambda x: (
            ~((x[:, 2] == 0) & (x[:, 0] > -0.2 + SLACK))
            & ((x[:, 1] <= -0.5 + SLACK) | (x[:, 1] >= 0.6 - SLACK) | (x[:, 2] == 2))
        ),
        beside(cube(2, 3), [0, 1, 2]),
        lambda: beside(cube(2, 201), [0, 1, 2]),
    ),
    "multilevel": (
        [*numeric(2), *numeric(["C", "D"], (-1, -0.2, 0.5, 1))],
        [],
        lambda x: np.isin(x[:, 2:], (-1, -0.2, 0.5, 1)).all(axis=1),
        cube(4, 3),
        lambda: crossed(*[np.linspace(-1, 1, 91)] * 2, *[(-1, -0.2, 0.5, 1)] * 2),
    ),
    "precision": (
        numeric(4, precision=0.1),
        ["A + B <= 1"],
        lambda x: (abs(x * 10 - (x * 10).round()) < SLACK).all(axis=1) & (x[:, 0] + x[:, 1] <= 1 + SLACK),
        cube(4, 3),
        lambda: cube(4, 21),
    ),
    "some precision": (
        [*numeric(2, precision=0.25), *numeric(["C"])],
        [],
        lambda x: (x[:, :2] % 0.25 == 0).all(axis=1),
        cube(3, 3),
        lambda: beside(cube(2, 9), np.linspace(-1, 1, 1501)),
    ),
    "bounded mixture": (
        [*mixture("AB", low=0.1, high=0.6), *mixture("CD")],
        ["C <= A"],
        lambda x: (
            (abs(x[:, :2] - 0.35) <= 0.25 + SLACK).all(axis=1)
            & (x[:, 2] <= x[:, 0] + SLACK)
            & (abs(x.sum(axis=1) - 1) < SLACK)
        ),
        blends(4, 3),
        lambda: blends(4, 80),
    ),
    "rounded mixture": (
        mixture("ABCD", precision=0.02),
        [],
        lambda x: (abs(x * 50 - (x * 50).round()) < SLACK).all(axis=1) & (abs(x.sum(axis=1) - 1) < SLACK),
        blends(4, 3),
        lambda: blends(4, 50),
    ),
    "mixture and process": (
        [*mixture("ABC"), *numeric(["T"])],
        [],
        lambda x: abs(x[:, :3].sum(axis=1) - 1) < SLACK,
        beside(blends(3, 3), [-1, 0, 1]),
        lambda: beside(blends(3, 70), np.linspace(-1, 1, 51)),
    ),
}


def columns(x, factors):
    """The terms of a quadratic, with an indicator for each level."""
    own = [
        [1.0 * (x[:, at] == level) for level in range(len(factor["levels"]))]
        if factor.get("type") == "qualitative"
        else [x[:, at]]
        for at, factor in enumerate(factors)
    ]
    singles = [column for group in own for column in group]
    pairs = [a * b for one, other in itertools.combinations(own, 2) for a in one for b in other]
    return np.column_stack([*singles, *pairs, *(column**2 for column in singles)])


def desirability(values, goals):
    each = []
    for y, goal in zip(values.T, goals, strict=True):
        heights = {"maximize": (0, 1), "minimize": (1, 0), "target": (0, 1, 0)}[goal["goal"]]
        each.append(np.interp(y, [goal[key] for key in ("min", "target", "max") if key in goal], heights))
    weights = np.array([goal["weight"] for goal in goals])
    return np.prod(np.array(each).T ** (weights / weights.sum()), axis=1)


def compared(kind, seed):
    """The desirability of the best grid point and of ours. Odd seeds leave it zero nearly everywhere."""
    factors, constraints, is_allowed, runs, dense = PROBLEMS[kind]
    rng, grid = np.random.default_rng(seed), dense()
    coefficients = rng.normal(size=(columns(runs, factors).shape[1], 3))
    values = columns(grid[is_allowed(grid)], factors) @ coefficients
    reached, width = values[rng.integers(len(values))], values.std(axis=0) * (0.03 if seed % 2 else 1.5)
    goals = [
        {"goal": "maximize", "min": reached[0] - width[0], "max": values[:, 0].max() + 1},
        {"goal": "minimize", "min": values[:, 1].min() - 1, "max": reached[1] + width[1]},
        {
            "goal": "target",
            "min": reached[2] - width[2],
            "target": reached[2],
            "max": reached[2] + 2 * width[2],
        },
    ]
    goals = [
        {key: value if key == "goal" else float(value) for key, value in goal.items()}
        | {"name": name, "weight": float(rng.uniform(0.5, 3))}
        for goal, name in zip(goals, "uvw", strict=True)
    ]
    study = study_of(factors, "quadratic", constraints=constraints, responses=goals)
    project = project_of(
        study, runs, **dict(zip("uvw", (columns(runs, factors) @ coefficients).T, strict=True))
    )
    best = optimise(fit_experiment(study, project.worksheet)).best
    assert is_allowed(best.point[None])[0]
    ours = desirability(columns(best.point[None], factors) @ coefficients, goals)[0]
    assert best.desirability == pytest.approx(ours, abs=1e-6)
    return desirability(values, goals).max(), ours


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_no_point_of_a_dense_grid_is_better(kind, seed):
    on_grid, ours = compared(kind, seed)
    assert ours >= on_grid - 1e-7
    assert on_grid > 0
