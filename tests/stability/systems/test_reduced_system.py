"""The reduced systems, against differences and against the map itself."""

import random
from fractions import Fraction

import pytest
from flint import arb, arb_mat

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.errors import ProofError
from exactcycles.maps.pieces import pieces_over
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.branches.seeds import Seed
from exactcycles.stability.systems.reduction import systems_of

MAPS = [
    "(x, y) -> (a x - x^3 + y, y cos(a x))",
    "(x, y) -> (x/9 + a y (1 - y), y/9 + a x (1 - x))",
    "(x, y) -> (x exp(a (1 - x - y^2/2)), y exp(a (1 - y - x/3)))",
    "(x, y) -> (x + a (1 - x^3 - x y), y + a (x y - y/2))",
    "x_{n+1} = a x_n (1 - x_{n-1})",
    "a sin(x - 1/3) + 1/3",
]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(300):
        yield


def systems(formula, period):
    model = resolve_map(formula)
    return systems_of(model, tuple(pieces_over(model)) * period)


@pytest.mark.parametrize("period", [1, 2, 3])
@pytest.mark.parametrize("formula", MAPS)
def test_a_systems_jacobian_agrees_with_differences(formula, period):
    chance, step = random.Random(0), arb(2) ** -60
    for system in systems(formula, period):
        equations = system.where(system.tests[-1])
        u = [arb(chance.random()) for _ in system.names]
        for k, column in enumerate(zip(*equations.jacobian(u), strict=True)):
            high, low = (equations.residual([*u[:k], u[k] + s, *u[k + 1 :]]) for s in (step, -step))
            for a, b, slope in zip(high, low, column, strict=True):
                assert abs((a - b) / (2 * step) - slope) < 1e-25


@pytest.mark.parametrize("period", [1, 2])
@pytest.mark.parametrize("formula", MAPS)
def test_a_solution_is_a_cycle_and_its_margins_are_those_of_the_map(formula, period):
    model, chance, count = resolve_map(formula), random.Random(1), 0
    size = len(model.states)
    for system in systems(formula, period) * 12:
        at = Fraction(chance.randint(-400, 400), 97)
        try:
            seed = Seed.near(system, [arb(chance.uniform(-1, 2)) for _ in system.names], at)
        except ProofError:
            continue
        step, whole = model.program(1).bound(BALLS, seed.u[-1:]), arb_mat(size, size, 1)
        points = [seed.cycle[k : k + size] for k in range(0, size * period, size)]
        for point, following in zip(points, [*points[1:], points[0]], strict=True):
            values = step(*point)
            assert all(abs(y - x) < 1e-40 for y, x in zip(values, following, strict=False))
            whole = (
                arb_mat(
                    size, size, [x for k, x in enumerate(values[size:]) if (k + 1) % (size + 1)]
                )
                * whole
            )
        radius = max(abs(complex(z)) for z in whole.mid().eig(algorithm="approx"))
        if abs(radius - 1) > 1e-6:
            assert bool(seed.is_stable) == (radius < 1)
            count += 1
    assert count


@pytest.mark.parametrize(
    ("formula", "period", "unknowns"),
    [
        ("(x, y) -> (x + h (1 - x - x y), y + h (x y - y/2))", 1, [0, 0]),
        ("a (x - 1/2) exp(1/2 - x) + 1/2", 1, [0, 1]),
        ("(x, y) -> (x/9 + a y (1 - y), y/9 + a x (1 - x))", 4, [4, 4, 8]),
        ("(x, y) -> (1 + y - a x^2, 3 x/10)", 5, [5]),
        ("a sin(x - 1/3) + 1/3", 2, [1, 2]),
        ("(x, y) -> (a x (1 - x), y)", 2, []),
    ],
)
def test_structure_is_found_wherever_it_lies(formula, period, unknowns):
    assert [len(system.places) for system in systems(formula, period)] == unknowns
