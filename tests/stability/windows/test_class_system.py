"""The equations under `windows`."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.conditions import eigenvalue, passes_through, unit_product
from exactcycles.formulas.tree import symbol
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import CycleClass


@pytest.fixture(autouse=True)
def precision():
    with working_precision(300):
        yield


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
