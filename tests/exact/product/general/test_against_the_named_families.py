"""What the named families know in advance is what the general method derives; and its estimates."""

import pytest

import exactcycles as ec
from exactcycles.arithmetic.algebra.polynomial_ring import normalised
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.parts import BIFURCATION, ONSET, parts_of
from exactcycles.exact.product.general.cost import ProductCost
from exactcycles.exact.product.general.critical_orbit import critical_orbits
from exactcycles.exact.product.general.method import GeneralRootMethod
from exactcycles.exact.product.general.superstable import multiplier_product
from exactcycles.exact.product.method import RootMethod
from exactcycles.families.cubic import Cubic
from exactcycles.families.polynomial import FoldedType, PolynomialFamily
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.runner import Runner

CUBIC = PolynomialFamily(resolve_map("r*x - x^3").coefficients)
QUADRATIC = PolynomialFamily(resolve_map("T/4 - x^2").coefficients)


@pytest.mark.parametrize("period", range(2, 7))
def test_the_critical_orbits_give_the_known_degrees_and_leading_coefficients(period):
    for named, family, order in [
        (Quadratic(), QUADRATIC, 1),
        *((Cubic(), CUBIC, j) for j in (1, 2)),
    ]:
        product = multiplier_product(critical_orbits(family), FoldedType(period, order))
        cycles = OrbitType(period, 3 - 2 * order)
        assert product.degree == named.degree(cycles)
        assert product.leading_coefficient == named.leading_coefficient(cycles)


@pytest.mark.parametrize("target", [ONSET, BIFURCATION])
@pytest.mark.parametrize(
    ("named", "family", "period"), [(Quadratic(), QUADRATIC, 6), (Cubic(), CUBIC, 4)]
)
def test_both_root_products_give_the_same_parts(named, family, period, target):
    special, general = RootMethod(named, Runner()), GeneralRootMethod(family, Runner())
    for part in parts_of(period, target, named.odd):
        assert normalised(general.evaluate(part)) == normalised(special.evaluate(part))


@pytest.mark.parametrize(
    ("formula", "period"),
    [("x^3 + c", 5), ("x^4 + t*x", 4), ("x^3 + t*x^2", 5), ("(t + 2)*x^3 - 7*x^2 + x/t - 4", 4)],
)
def test_the_estimated_size_is_right_within_a_factor_of_three(formula, period):
    result = ec.bifurcation(formula, period, method="roots", jobs=1)
    assert result.verify()
    whole = result.to_flint()
    actual = whole.degree() * whole.height_bits()
    family = PolynomialFamily.of(resolve_map(formula))
    degree, bits = ProductCost(family).size(period)
    assert 1 / 3 < degree * family.inner.degree * bits * family.symmetry**2 / actual < 3


@pytest.mark.parametrize("formula", ["x^8 + x^3 - x + t", "t*x^8 + x^7 - 2*x^2 + t*x + 3"])
def test_the_estimated_degree_is_right_with_many_critical_points(formula):
    family = PolynomialFamily.of(resolve_map(formula))
    degree = multiplier_product(critical_orbits(family), FoldedType(2)).degree
    assert 1 / 2 < ProductCost(family).size(2)[0] / degree < 2
