"""The certifier under `windows`, and its equations."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.conditions import eigenvalue, passes_through, unit_product
from exactcycles.formulas.tree import symbol
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.windows.curves.arcs import arc_covering, holds
from exactcycles.stability.windows.curves.cycle_classes import ClassSystem, CycleClass


@pytest.fixture(autouse=True)
def precision():
    with working_precision(300):
        yield


def arc(equation, x, t):
    """Of the curve on which this function of x and t is 0, over a box of radius 1/100."""
    cycles = CycleClass(resolve_map(f"x -> x + ({equation})"), (), 1)
    return arc_covering(cycles, [arb(x, 0.01), arb(t, 0.01)])


def test_a_box_with_one_arc_is_covered_even_at_a_fold():
    found = arc("x^2 + t^2 - 1", 0, 1)
    assert holds(found.box, [arb(0, 0.009), arb(1, 0.009)])
    for x, t in map(found.face, (-1, 1)):
        assert (x * x + t * t).contains(1)


@pytest.mark.parametrize(
    "equation",
    ["x^2 + t^2 + 1", "(x - t)^2 - 1/10^6", "x^2 - t^2", "x^2 - t^3"],
    ids=["none", "two", "a crossing", "a cusp"],
)
def test_a_box_with_no_arc_or_two_or_a_singular_point_is_not_covered(equation):
    assert arc(equation, 0.002, 0.001) is None


@pytest.mark.parametrize("narrower", [{}, {"sign": -1}, {"pins": ((1, Fraction(0)),)}])
@pytest.mark.parametrize(
    "last",
    [
        {"at": Fraction(1, 3)},
        {"condition": eigenvalue(-1)},
        {"condition": unit_product()},
        {"condition": passes_through(symbol("a") * symbol("x") ** 2 + symbol("y")), "step": 1},
    ],
)
def test_a_class_systems_jacobian_agrees_with_differences(narrower, last):
    model = resolve_map("(x, y) -> (a x - x^3 + y, y cos(a x))")
    system = ClassSystem(replace(CycleClass(model, (), 3), **narrower), **last)
    chance, step = random.Random(0), arb(2) ** -60
    u = [arb(chance.random()) for _ in range(7)]
    for k, column in enumerate(zip(*system.jacobian(u), strict=True)):
        high, low = (system.residual([*u[:k], u[k] + s, *u[k + 1 :]]) for s in (step, -step))
        for a, b, slope in zip(high, low, column, strict=True):
            assert abs((a - b) / (2 * step) - slope) < 1e-25
