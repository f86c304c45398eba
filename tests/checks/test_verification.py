from dataclasses import replace
from functools import cache

import pytest
from checks.tampering import changed, fails, with_factor
from flint import fmpz_poly

import exactcycles as ec
from exactcycles.records.polynomial import terms_of

CASES = {
    "logistic onset": lambda: ec.onset("logistic", 4),
    "logistic at a fraction": lambda: ec.multiplier("logistic", 3, equals="2/7", var="R"),
    "logistic in lam": lambda: ec.multiplier("logistic", 3, var="c"),
    "cubic onset": lambda: ec.onset("cubic", 4),
    "cubic half cycles": lambda: ec.multiplier("cubic", 4, half=True),
    "henon onset": lambda: ec.onset("henon", 3),
    "henon in theta": lambda: ec.multiplier("henon", 2),
    "henon at a set b": lambda: ec.branching("henon", 2, 5, set={"b": "0.3"}),
    "a formula with poles": lambda: ec.onset("a*x^3 + x^2/(a + 1) + 1", 2),
    "a conjugate with poles": lambda: ec.bifurcation("x^2/a + 1", 3),
}


@cache
def case(name):
    return CASES[name]()


@pytest.mark.parametrize("name", CASES)
def test_every_changed_coefficient_is_caught(name, unexplained):
    p = case(name)
    assert p.verify().roles
    for index, factor in enumerate(p.factors):
        for powers, _ in terms_of(factor.coefficients):
            fails(with_factor(p, index, coefficients=changed(factor.coefficients, powers, 1)))


@pytest.mark.parametrize("name", CASES)
def test_a_missing_repeated_or_mislabelled_factor_is_caught(name, unexplained):
    p = case(name)
    for index, factor in enumerate(p.factors):
        fails(replace(p, factors=p.factors[:index] + p.factors[index + 1 :]))
        fails(with_factor(p, index, multiplicity=factor.multiplicity + 1))
        fails(with_factor(p, index, parent_period=(factor.parent_period or 0) + 1), "labelled")
        for role in {"original", "branch", "symmetric", "main"} - {factor.role}:
            fails(with_factor(p, index, role=role), "labelled")


def test_a_change_by_a_well_known_prime_is_caught_since_the_primes_are_fresh():
    p = ec.bifurcation("logistic", 5)
    assert p.verify().primes != p.verify().primes
    fails(with_factor(p, 0, coefficients=changed(p.factors[0].coefficients, (3,), 2**61 - 1)))


@pytest.mark.parametrize("scale", [2, -1, 0])
def test_a_multiple_is_caught(scale):
    p = ec.bifurcation("logistic", 3)
    fails(with_factor(p, 0, coefficients=tuple(scale * c for c in p.factors[0].coefficients)))


@pytest.mark.parametrize("name", ["a formula with poles", "a conjugate with poles"])
def test_a_spurious_factor_at_a_degenerate_parameter_is_caught(name):
    p = case(name)
    fails(with_factor(p, 0, coefficients=(0, *p.factors[0].coefficients)))


@pytest.mark.parametrize("change", [{"period": 4}, {"kind": "superstable"}, {"variables": ("R",)}])
def test_a_right_polynomial_under_a_wrong_heading_is_caught(change):
    fails(replace(ec.bifurcation("logistic", 3, var="T"), **change))


def test_a_false_claim_of_irreducibility_is_caught():
    p = ec.onset("logistic", 1, var="T")
    square = tuple(map(int, (fmpz_poly([-1, 1]) ** 2).coeffs()))
    p = replace(p, variables=("r",))
    assert with_factor(p, 0, coefficients=square).verify()
    fails(with_factor(p, 0, coefficients=square, irreducible=True), "marked irreducible")


def test_a_claim_of_irreducibility_that_is_not_checked_again_is_said():
    assert ec.bifurcation("logistic", 5).verify().irreducibility
    assert "Irreducibility was not proved again" in str(ec.bifurcation("logistic", 9).verify())


def test_a_polynomial_of_an_absurd_period_is_refused_at_once():
    with pytest.raises(ec.InputError, match="largest period"):
        replace(ec.onset("logistic", 3), period=60).verify()
