"""Derivatives written by hand agree with differences. Cycle systems have tests of their own."""

import numpy as np
import pytest
from flint import acb, arb, arb_poly, fmpq_poly

import exactcycles as ec
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.cycles.algebra.homotopy import _FromRootsOfUnity
from exactcycles.cycles.proved.itineraries import ItinerarySystem
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.product.general.centres import CriticalReturn
from exactcycles.exact.product.general.critical_orbit import critical_orbits
from exactcycles.exact.product.general.superstable import dynatomic_norm
from exactcycles.exact.roots.orbit_evaluator import orbit_evaluator
from exactcycles.families.cubic import _critical_step
from exactcycles.families.polynomial import FoldedType, PolynomialFamily
from exactcycles.maps.pieces import pieces_over
from exactcycles.maps.resolve import resolve_map
from exactcycles.plots.floating import FloatingMap
from exactcycles.solving.real_roots import _Root
from exactcycles.stability.windows.word_cycles import _ClosedOrbit

STEP = 1e-6


def differences(function, point):
    """The Jacobian of a function of an array of doubles, by central differences."""
    moves = STEP * np.eye(len(point))
    return np.array([function(point + h) - function(point - h) for h in moves]).T / (2 * STEP)


def close(values):
    return pytest.approx(np.array(values), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("period", [1, 2, 3, 5])
@pytest.mark.parametrize("before", [0, 0.3 - 0.1j])
def test_the_homotopy_corrects_and_moves_by_its_equations_derivatives(period, before):
    g, after, s = [1, 0.2j, -0.4, 0.7], 0.6, 0.37
    path = _FromRootsOfUnity(g, before, after, attempt=1)

    def equations(y, s):
        cycle = np.polyval(g, y) + before * np.roll(y, 1) - after * np.roll(y, -1)
        return (1 - s) * path._gamma * (y**3 - 1) + s * cycle

    y = np.exp(1j * np.arange(period)) * 0.9 + 0.1
    by_y = differences(lambda y: equations(y, s), y)
    by_s = differences(lambda s: equations(y, s[0]), np.array([s]))[:, 0]
    assert by_y @ path.correction(y[None], np.array([s]))[0] == close(equations(y, s))
    assert by_y @ path.velocity(y[None], np.array([s]))[0] == close(-by_s)


def thin(point):
    return [Interval.of(np.array([x])) for x in point]


def middles(entries):
    return Interval.stack(entries, (1,)).mid[:, 0]


@pytest.mark.parametrize("orbit_type", [OrbitType(1), OrbitType(3), OrbitType(2, preperiod=1)])
@pytest.mark.parametrize(
    "formula",
    ["2.5 x exp(-x)", "(x, y) -> (y - abs(x), x y)", "(x, p) -> (x + p mod 1, p + sin(2 pi x))"],
)
def test_the_jacobian_of_a_search_is_that_of_its_residual(formula, orbit_type):
    search = OrbitSearch(resolve_map(formula), orbit_type)
    turns = [1.0] * search.length * bool(search.model.moduli)
    point = np.cos(np.arange(search.rows) + 1)
    expected = differences(lambda u: middles(search.residual(thin([*u, *turns]))), point)
    assert np.array([*map(middles, search.jacobian(thin([*point, *turns])))]) == close(expected)


@pytest.mark.parametrize("preperiod", [0, 1, 2])
def test_the_jacobian_of_an_itinerary_is_that_of_its_residual(preperiod):
    model = resolve_map("(x, y) -> (3 abs(x) + x y, y^2 if x < 0 else sin(x))")
    left, right = pieces_over(model)
    system = ItinerarySystem(model.states, (left, right, right), preperiod)
    point = np.cos(np.arange(6) + 1)
    expected = differences(lambda u: middles(system.residual(thin(u))), point)
    assert np.array([*map(middles, system.jacobian(thin(point)))]) == close(expected)


def test_the_floating_map_has_the_jacobian_of_its_image():
    f, point = FloatingMap(resolve_map("(x, y) -> (a x sin(y), 2 x)"), [1.3]), np.array([0.4, 0.7])
    assert np.array(f.jacobian(point)) == close(differences(lambda u: np.array(f.image(u)), point))


@pytest.mark.parametrize(
    "system", [_ClosedOrbit(fmpq_poly([1, 2, 0, -1]), 3, 0), _Root(arb_poly([1, 2, 0, -1]), 0)]
)
def test_an_equation_in_one_unknown_has_its_slope(system):
    with working_precision(200):
        x, h = arb(3) / 10, arb(2) ** -80
        slope = (system.residual([x + h])[0] - system.residual([x])[0]) / h
        assert abs(system.jacobian([x])[0][0] - slope) < 1e-20


def test_the_cubic_critical_orbit_has_its_slope_by_the_parameter():
    def orbit(r):
        z, slope = 0.5, 0.0
        for _ in range(3):
            z, slope = _critical_step(z, slope, r)
        return z, slope

    assert orbit(2.1)[1] == close(differences(lambda r: orbit(r)[0], np.array([2.1]))[0, 0])


@pytest.mark.parametrize("formula", ["x^3 + t x + 1", "x^4 + t x", "t x^5 + x^3 + 2 x"])
def test_a_critical_return_has_the_logarithmic_derivative_of_its_norm(formula):
    family = PolynomialFamily.of(resolve_map(formula))
    for orbit in critical_orbits(family):
        norm = dynatomic_norm(orbit, FoldedType(2, 1))
        with working_precision(200):
            t = acb(0.3, 0.7)
            terms = CriticalReturn.of(orbit, FoldedType(2, 1)).logarithmic_derivatives(t)
            factors = [(norm.core, 1), *zip(orbit.places, norm.orders, strict=True)]
            expected = sum(power * q.derivative()(t) / q(t) for q, power in factors)
            assert abs(sum(term for _, term in terms) - expected) < 1e-30


def test_an_orbit_gives_the_value_and_correction_of_the_expanded_polynomial():
    record = ec.superstable("logistic", 6, var="c")
    poly = record.factors[0].to_flint()
    evaluator = orbit_evaluator(poly, record, resolve_map("logistic", "c"))
    with working_precision(200):
        z = acb(0.3, 0.7)
        assert abs(evaluator.value(z) / poly(z) - 1) < 1e-30
        assert abs(evaluator.correction(z) - poly(z) / poly.derivative()(z)) < 1e-30
