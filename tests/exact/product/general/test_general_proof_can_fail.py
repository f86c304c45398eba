"""Each way in which a general family's list of roots can be wrong is caught."""

import pytest
from flint import fmpz, fmpz_poly

import exactcycles as ec
from exactcycles.errors import ProofError
from exactcycles.exact.parts import BIFURCATION, ONSET
from exactcycles.exact.product.fixed_point import FixedPoly
from exactcycles.exact.product.general import method
from exactcycles.exact.product.general.critical_orbit import critical_orbits
from exactcycles.exact.product.general.enclosures import CycleSearch
from exactcycles.exact.product.general.product import TypeProduct
from exactcycles.exact.product.general.samples import Samples
from exactcycles.exact.product.general.scaling import reconstructed
from exactcycles.exact.product.general.superstable import all_escape, multiplier_product
from exactcycles.families.polynomial import FoldedType, PolynomialFamily
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.runner import Runner


def orbits_of(formula):
    return critical_orbits(PolynomialFamily.of(resolve_map(formula)))


def product_of(formula, period, order=1):
    return TypeProduct(orbits_of(formula), FoldedType(period, order), Runner())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda ends: ends[1:], "where there are 8"), (lambda ends: [*ends[:-1], ends[0]], "overlap")],
)
def test_a_missing_or_doubled_root_is_caught(spoil, message, monkeypatch):
    product = product_of("x^3 + c", 3)
    ends = product.guesses(BIFURCATION, 8, 0)
    monkeypatch.setattr(product, "guesses", lambda *_: spoil(ends))
    with pytest.raises(ProofError, match=message):
        product.at(BIFURCATION)


def test_a_cycle_with_another_turn_is_caught():
    ends = product_of("x^4 + t*x", 2, 1).guesses(BIFURCATION, 4, 0)
    family = PolynomialFamily.of(resolve_map("x^4 + t*x"))
    assert CycleSearch(family, FoldedType(2, 1), BIFURCATION, 200).enclose(ends, 200)[0]
    with pytest.raises(ProofError, match="another type"):
        CycleSearch(family, FoldedType(2, 3), BIFURCATION, 200).enclose(ends, 200)


def test_a_root_of_a_branch_factor_is_caught():
    # In t = c^2, the original factor of period 2 is 27t + 32.
    ends = product_of("x^3 + c", 2).guesses(ONSET, 1, 0)
    family = PolynomialFamily.of(resolve_map("x^3 + c"))
    assert CycleSearch(family, FoldedType(2), ONSET, 200, ((16, 27),)).enclose(ends, 200)[0]
    with pytest.raises(ProofError, match="branches"):
        CycleSearch(family, FoldedType(2), ONSET, 200, ((32, 27),)).enclose(ends, 200)


def test_the_resultant_tells_a_wrong_polynomial():
    orbits, cycles = orbits_of("x^3 + c"), FoldedType(2)
    samples = Samples(
        orbits[0].family, cycles, ONSET.polynomial, multiplier_product(orbits, cycles)
    )
    samples.require_match([fmpz_poly([16, 27]), fmpz_poly([32, 27])])
    with pytest.raises(ProofError, match="disagrees"):
        samples.require_match([fmpz_poly([16, 27]), fmpz_poly([31, 27])])


@pytest.mark.parametrize("formula", ["x^3 + (1/t - 2)*x^2 + 1", "t*x^3 + x^2 - 1"])
def test_a_multiplier_that_tends_to_zero_is_seen(formula):
    # At t = infinity, and at t = 0, the limit of the map has 0 in a cycle of period 2.
    with pytest.raises(ProofError, match="tend to 0"):
        multiplier_product(orbits_of(formula), FoldedType(2))
    assert multiplier_product(orbits_of(formula), FoldedType(3)).degree > 0


def test_only_unbounded_critical_orbits_count_as_escaping():
    assert all_escape(orbits_of("x^5 + c"), 2)
    assert all_escape(orbits_of("x^3 + t*x + 1"), 2)
    assert not all_escape(orbits_of("x^3 + t*x^2"), 4)
    assert not all_escape(orbits_of("x^3 + x/t + 1"), 4)


def test_a_denominator_needs_enough_bits():
    def monic(bits):
        return FixedPoly(fmpz_poly([(5 << bits) // 7, 1 << bits]), bits, fmpz(1), 2)

    assert reconstructed(monic(40), 20) == [5, 7]
    with pytest.raises(ProofError, match="too few bits"):
        reconstructed(monic(22), 20)


def test_without_a_way_round_it_fails_aloud_or_hands_over(monkeypatch):
    monkeypatch.setattr(method, "_DETOUR_SECONDS", 0)
    question = "1 + t*x^2 - (t + 1)*x^3", 2
    with pytest.raises(ec.ComputationError, match="cannot account for every root"):
        ec.bifurcation(*question, method="roots")
    monkeypatch.setattr("exactcycles.exact.product.offer._NUMPY_SECONDS", -1000)
    assert ec.bifurcation(*question) == ec.bifurcation(*question, method="matrix")
