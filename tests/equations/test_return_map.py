import random
from typing import NamedTuple

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.cycle_curve import CycleCurve, SlantedCurve
from exactcycles.equations.margins import margins_of
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.equations.return_map import ReturnMap, centred
from exactcycles.maps.resolve import resolve_map
from exactcycles.solving.boxes import SlantedAxes

SMOOTH = [
    ("a sin(pi x) + x^2/(3 + a)", OrbitType(3)),
    ("(x, y) -> (1 + y - a x^2, x exp(a y/4)/3)", OrbitType(3)),
    ("(x, y, z) -> (a x (1 - z), x, y z + a^2)", OrbitType(2)),
    ("x + a + sin(x)/2 mod 2pi", OrbitType(2, wraps=((0,), (1,)))),
]


class SlantedBox(NamedTuple):
    centre: list
    directions: list
    reach: list

    def placed(self, y):
        return SlantedAxes(self.centre, self.directions).placed(y)


def random_box(rng, count):
    def vector(low, high):
        return [arb(rng.uniform(low, high)) for _ in range(count)]

    reach = [arb(0, 2 ** rng.uniform(-12, -5)) for _ in range(count)]
    return SlantedBox(vector(0.1, 0.8), [vector(-1, 1) for _ in range(count)], reach)


def inner_point(rng, box):
    return [rng.choice([-1, 1, rng.uniform(-1, 1)]) * 0.999 * r.rad() for r in box.reach]


def difference(function, y, index):
    """A mixed derivative, by central differences."""
    if not index:
        return function(y)
    step = arb(2) ** -40
    above, below = ([v + s * (k == index[0]) for k, v in enumerate(y)] for s in (step, -step))
    pairs = zip(*(difference(function, z, index[1:]) for z in (above, below)), strict=True)
    return [(high - low) / (2 * step) for high, low in pairs]


def image_in(box, model, orbit_type):
    system = orbit_system(model, orbit_type)
    return lambda y: system.points(box.placed(y))[-1]


@pytest.mark.parametrize(("formula", "orbit_type"), SMOOTH)
def test_the_derivatives_to_order_three_hold_those_by_differences(formula, orbit_type):
    model, rng = resolve_map(formula), random.Random(3)
    with working_precision(300):
        for _ in range(3):
            box = random_box(rng, len(model.states) + 1)
            image, origin = image_in(box, model, orbit_type), [arb(0)] * len(box.reach)
            exact = ReturnMap(model, orbit_type).at(box.centre, box.directions, 3)
            for index, values in exact.items():
                expected = difference(image, origin, index)
                assert all(abs(a - b) < 1e-15 for a, b in zip(values, expected, strict=True))
            y = inner_point(rng, box)
            whole = centred(*ReturnMap(model, orbit_type).over(*box, 3), box.reach)
            for index, balls in whole.items():
                for ball, value in zip(balls, difference(image, y, index), strict=True):
                    assert ball.is_finite()
                    assert (ball + arb(0, 1e-15)).contains(value)


@pytest.mark.parametrize(
    ("formula", "orbit_type"),
    [
        *SMOOTH,
        ("(x, y) -> (1 + y - a abs(x - 1/2), min(x, a)/2)", OrbitType(3)),
        ("(x, y, z) -> (1 - a x^2 + z/3, x, y)", OrbitType(3)),
    ],
)
def test_a_curves_bounds_hold_at_each_point_of_a_box(formula, orbit_type):
    curve, rng = CycleCurve(resolve_map(formula), orbit_type), random.Random(4)
    count, slack = len(curve.model.states) + 1, arb(0, 1e-20)
    with working_precision(200):
        for k in range(25):
            box = random_box(rng, count)
            box = box._replace(centre=[arb(0.5), *box.centre[1:]]) if k % 2 else box
            slanted = SlantedCurve(curve, curve.at(box.centre), box.directions[0])
            slanted.axes = SlantedAxes(box.centre, box.directions)
            bounds, y, scaled = slanted.over(box.reach), inner_point(rng, box), slanted.residual

            def tests(y, box=box):
                return curve.tests(curve.at(box.placed(y)).monodromy)[0]

            pairs = [*zip(bounds.line, scaled([arb(0)] * (count - 1) + y[-1:]), strict=True)]
            pairs += zip(bounds.tests, tests(y), strict=True)
            pairs += zip(slanted.tests_in(bounds, [arb(x, 1e-9) for x in y]), tests(y), strict=True)
            assert all(ball.is_finite() for ball, _ in pairs)
            for j in range(count):
                for rows, function in ((bounds.slopes, scaled), (bounds.test_slopes, tests)):
                    pairs += zip([r[j] for r in rows], difference(function, y, (j,)), strict=True)
            assert all((ball + slack).contains(value) for ball, value in pairs)


@pytest.mark.parametrize(("formula", "orbit_type"), SMOOTH)
def test_a_rough_reading_agrees_with_the_enclosure(formula, orbit_type):
    curve = CycleCurve(resolve_map(formula), orbit_type)
    u = random_box(random.Random(5), len(curve.model.states) + 1).centre
    with working_precision(100):
        rough, proved = curve.at(u, roughly=True), curve.at(u)
        for rows in zip(
            (rough.values, *rough.jacobian), (proved.values, *proved.jacobian), strict=True
        ):
            assert all(abs(a - b) < 1e-20 for a, b in zip(*rows, strict=True))


def test_a_long_orbit_of_the_plane_is_enclosed_without_wrapping():
    turning = ReturnMap(resolve_map("(x, y) -> (a (x - y), a (x + y) + x^2/1000)"), OrbitType(600))
    axes = [[arb(i == j) for j in range(3)] for i in range(3)]
    with working_precision(64):
        jet = turning.at([arb(0.001, 1e-12), arb(0), arb(0.7071)], axes)
    assert all(x.rad() < 1e-10 for x in jet[()])


@pytest.mark.parametrize(
    ("formula", "middle"),
    [("a log(x)", -1), ("a/x", 0), ("a sqrt(x)", 0), ("a tan(x)", 1.57), ("a x mod 1", 0.999)],
)
def test_nothing_is_finite_over_a_pole_a_jump_or_the_edge_of_a_domain(formula, middle):
    axes, reach = [[arb(1), arb(0)], [arb(0), arb(1)]], [arb(0, 0.01)] * 2
    _, whole = ReturnMap(resolve_map(formula), OrbitType(1)).over(
        [arb(middle), arb(2)], axes, reach, 1
    )
    assert not whole[0,][0].is_finite()


@pytest.mark.parametrize(("radius", "stable"), [("0.99", True), ("1", False), ("1.01", False)])
def test_stability_is_that_of_the_largest_eigenvalue(radius, stable):
    model = resolve_map("(x, y, z) -> (a (3x - 4y)/5, a (4x + 3y)/5, x - z/2)")
    found = margins_of(CycleCurve(model, OrbitType(1)).at([*[arb(0)] * 3, arb(radius)]).monodromy)
    assert all(margin > 0 for margin in found.every) == stable
