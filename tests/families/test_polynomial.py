"""Folding a polynomial family keeps its counts, and its tuned equations are the general ones."""

from fractions import Fraction

import pytest
from flint import acb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.counting import class_count
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.polynomial import FoldedType, PolynomialFamily
from exactcycles.families.polynomial_cycle import PolynomialCycle
from exactcycles.families.unicritical import UnicriticalCycle, is_unicritical
from exactcycles.maps.resolve import resolve_map

POINT = [acb(0.3, 0.2), acb(-0.6, 0.45)]


def family(formula):
    return PolynomialFamily.of(resolve_map(formula))


def assert_same_equations(rows, formula, period):
    general = orbit_system(resolve_map(formula), OrbitType(period), eigenvalue(Fraction(1, 2)))
    for left, right in zip(rows, [general.residual(POINT), *general.jacobian(POINT)], strict=True):
        for p, q in zip(left, right, strict=True):
            assert abs(p - q) < 1e-30 * (1 + abs(q))


@pytest.mark.parametrize("period", [1, 2, 4])
@pytest.mark.parametrize(
    ("formula", "folded"),
    [
        ("t*x^3 + 1", None),
        ("x^7 + t*x^6 + x^2/3", None),
        ("(t + 2)*x^3 - x^2/(t^2 + 1) + t*x - 4", None),
        ("x^4 + (t + 1)*x", "x*(x + t + 1)^3"),
    ],
)
def test_the_tuned_cycle_agrees_with_the_orbit_system(formula, folded, period):
    tuned = PolynomialCycle(
        PolynomialFamily(resolve_map(formula).coefficients), period, lambda: 0.5
    )
    with working_precision(200):
        residual, jacobian = tuned.linearised(POINT)
        assert_same_equations([residual, *jacobian], folded or formula, period)
        rows = [tuned.residual(POINT), *tuned.jacobian(POINT)]
        assert_same_equations(rows, folded or formula, period)


@pytest.mark.parametrize("period", [1, 2, 4])
@pytest.mark.parametrize("degree", [3, 4, 7])
def test_the_unicritical_cycle_agrees_with_the_orbit_system(degree, period):
    formula = f"x^{degree} + c"
    tuned = UnicriticalCycle(family(formula), period, lambda: 0.5)
    with working_precision(200):
        assert_same_equations([tuned.residual(POINT), *tuned.jacobian(POINT)], formula, period)


@pytest.mark.parametrize("t", [POINT[1], acb(-0.5, 0), acb(0.5, 0)])
def test_the_unicritical_form_has_the_same_parameter_and_multiplier(t):
    own = family("2/3 - 5*t*x^4")
    assert is_unicritical(own)
    assert not is_unicritical(family("x^4 + t + 1"))
    cycle, form = (kind(own, 3, lambda: 0) for kind in (PolynomialCycle, UnicriticalCycle))
    with working_precision(200):
        u = form.unknowns([POINT[0], t])
        assert abs(form.parameter(u) - t) < 1e-40
        assert abs(form.residual(u)[1] - cycle.residual([POINT[0], t])[1]) < 1e-40


@pytest.mark.parametrize(
    ("formula", "symmetry", "power"),
    [("x^3 + t*x + 1", 1, 1), ("x^5 + c", 1, 4), ("x^5 + t*x^3 + x", 2, 2), ("x^4 + t*x", 3, 1)],
)
def test_symmetries_are_found(formula, symmetry, power):
    assert (family(formula).symmetry, family(formula).inner.degree) == (symmetry, power)


@pytest.mark.parametrize("period", range(1, 9))
def test_the_folded_cubic_has_the_papers_classes(period):
    cubic = family("r*x - x^3")
    for order, sign in ((1, 1), (2, -1)):
        assert cubic.points(FoldedType(period, order)) == period * class_count(period, sign)
