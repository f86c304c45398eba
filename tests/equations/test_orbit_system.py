import random
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.conditions import (
    critical_factors,
    eigenvalue,
    passes_through,
    trace,
    unit_product,
)
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.cubic import CubicCycle
from exactcycles.families.henon import HenonCycle
from exactcycles.families.quadratic import QuadraticCycle
from exactcycles.formulas.tree import PI, call, symbol
from exactcycles.maps.model import Map

x, y, z, w, a, b = map(symbol, "xyzwab")


def map_of(*components, parameters="a", moduli=()):
    states = tuple("xyzw"[: len(components)])
    return Map("test", states, tuple(parameters), components, moduli=moduli)


MAPS = [
    map_of(a * call("sin", PI * x) + x**2 / (3 + a)),
    map_of(1 + y - a * x**2, b * x * call("exp", y / 4), parameters="ab"),
    map_of(a * x * (1 - z), x + call("abs", y - 7), y * z + a**2),
    map_of(y * w - a, call("tanh", z + a * x), w / (2 + x**2), x - y * z),
]
CONDITIONS = [None, eigenvalue(Fraction(-1, 3)), trace(2), passes_through(x**2 * a - 1, 3)]
TYPES = [OrbitType(1), OrbitType(3), OrbitType(2, -1), OrbitType(2, -1, preperiod=2)]


def assert_jacobian_matches_differences(system, u):
    step, rows = arb(2) ** -60, system.jacobian(u)
    assert len(rows) == len(system.residual(u))
    for k in range(len(u)):
        above, below = ([v + s * (j == k) for j, v in enumerate(u)] for s in (step, -step))
        pairs = zip(system.residual(above), system.residual(below), rows, strict=True)
        for high, low, row in pairs:
            assert abs((high - low) / (2 * step) - row[k]) < 1e-25


@pytest.mark.parametrize("every_point", [False, True])
@pytest.mark.parametrize("orbit_type", TYPES)
@pytest.mark.parametrize("model", MAPS)
def test_each_jacobian_agrees_with_differences(model, orbit_type, every_point):
    rng, size = random.Random(1), len(model.states)
    count = size * (orbit_type.period + orbit_type.preperiod if every_point else 1)
    for condition in CONDITIONS + [unit_product()] * (size > 1):
        for at in (None, [Fraction(2, 3)] * len(model.parameters)):
            system = orbit_system(model, orbit_type, condition, at=at, every_point=every_point)
            u = [arb(rng.uniform(0, 0.8)) for _ in range(count + (not at) * len(model.parameters))]
            with working_precision(300):
                assert_jacobian_matches_differences(system, u)


@pytest.mark.parametrize("model", MAPS[1:])
def test_the_conditions_are_those_of_the_monodromys_eigenvalues(model):
    size = len(model.states)
    u = list(np.linspace(0.2, 0.7, size + len(model.parameters)))
    closing = orbit_system(model, OrbitType(3, -1))
    values = np.linalg.eigvals(np.array(closing.jacobian(u))[:, :size] + np.eye(size))
    pairs = [p * q for k, p in enumerate(values) for q in values[:k]]
    for condition, expected in [
        (eigenvalue(2), np.prod(values - 2)),
        (trace(1), values.sum() - 1),
        (unit_product(), np.prod(np.array(pairs) - 1)),
    ]:
        found = orbit_system(model, OrbitType(3, -1), condition).residual(u)[-1]
        assert found == pytest.approx(expected.real)


@pytest.mark.parametrize("every_point", [False, True])
def test_wraps_take_whole_turns_off_an_angle(every_point):
    circle = map_of(x + a + call("sin", x) / 2, moduli=(2 * PI,))
    system = orbit_system(circle, OrbitType(2, wraps=((0,), (1,))), every_point=every_point)
    with working_precision(300):
        u = [arb(0), *[arb.pi()] * every_point, arb.pi()]
        assert all(abs(value) < 1e-80 for value in system.residual(u))
        assert_jacobian_matches_differences(system, [v + 0.25 for v in u])


@pytest.mark.parametrize(
    "component",
    [
        a * call("abs", x - 1) - x**2,
        call("min", a * x, 2 - x) + call("max", x**2, 1),
        1 - a * call("abs", x - 1) ** Fraction(5, 2),
        call("sqrt", x) * a,
        a / (x - 1),
        call("log", x) + a,
        call("atan", a / (x - 1)),
        call("tan", x + a / 2),
    ],
)
def test_balls_hold_the_orbit_of_each_of_their_points_or_are_not_finite(component):
    rng, system = random.Random(2), orbit_system(map_of(component), OrbitType(2))
    finite = 0
    for _ in range(150):
        middle, radius = rng.choice([1, rng.uniform(-1, 3)]), 2 ** rng.uniform(-9, 0)
        box = [arb(middle + rng.uniform(-radius, radius), radius), arb(1.25, radius / 8)]
        (value,), ((slope, _),) = system.residual(box), system.jacobian(box)
        finite += value.is_finite()
        assert value.is_finite() or not slope.is_finite()
        ends = [[box[0].mid() + s * radius, box[1].mid()] for s in (-1, rng.random(), 1)]
        with working_precision(200):
            inner = [system.residual(u)[0] for u in ends]
            assert all(value.contains(v) for v in inner)
            assert slope.overlaps((inner[2] - inner[0]) / (2 * radius))
    assert finite > 10


def test_the_edge_of_a_domain_has_a_value_but_no_slope():
    system = orbit_system(map_of(a * call("sqrt", x)), OrbitType(1), at=[2])
    assert system.residual([arb(0)])[0].is_zero()
    assert not system.jacobian([arb(0)])[0][0].is_finite()


@pytest.mark.parametrize("number", [arb, lambda v: acb(v, v / 3), lambda v: np.array([v, 1j * v])])
@pytest.mark.parametrize("period", [1, 2, 5])
def test_the_tuned_evaluators_agree_with_the_general_one(period, number):
    half, orbit = Fraction(1, 2), OrbitType(period)
    cubic = map_of(a * x * (1 - x**2))
    for tuned, general in [
        (
            QuadraticCycle(period, lambda: 0.5),
            orbit_system(map_of(a - x**2), orbit, eigenvalue(half)),
        ),
        (CubicCycle(period, lambda: 0.5), orbit_system(cubic, orbit, eigenvalue(half))),
        (
            CubicCycle(period, lambda: 0.5, -1),
            orbit_system(cubic, OrbitType(period, -1), eigenvalue(half)),
        ),
        (
            HenonCycle(period, lambda: 0.5, lambda: 0.25),
            orbit_system(map_of(a + y / 4 - x**2, x), orbit, trace(half)),
        ),
    ]:
        u = [number(v) for v in (0.3, -0.2, 0.9)[-1 - len(general.model.states) :]]
        rows = [[s.residual(u), *s.jacobian(u)] for s in (tuned, general)]
        for left, right in zip(*rows, strict=True):
            for p, q in zip(left, right, strict=True):
                assert np.all(abs(p - q) < 1e-9)


@pytest.mark.parametrize(
    ("component", "factor"),
    [
        (1 - a * call("abs", x) ** 3, x),
        (a * call("sin", PI * x) ** 3, call("cos", PI * x)),
        (x**4 - 4 * x**3 + 6 * x**2 - 4 * x + a, x + -1),
    ],
)
def test_a_flat_critical_point_is_a_simple_zero_of_a_factor(component, factor):
    assert factor in critical_factors(map_of(component))
