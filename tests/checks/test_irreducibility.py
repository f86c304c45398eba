import random

import pytest
from flint import fmpz_mpoly_ctx, fmpz_poly, nmod_poly

import exactcycles as ec
from exactcycles.arithmetic.algebra.polynomial_ring import PARAMETER, B, Ratio, in_t
from exactcycles.checks.irreducibility import factor_degrees, factors_of, split
from exactcycles.exact.substitution import substituted
from exactcycles.running.runner import Runner


def random_monic(degree, seed):
    draw = random.Random(seed)
    return fmpz_poly([draw.randint(-99, 99) for _ in range(degree)] + [1])


def verdicts(source, inner=PARAMETER, thorough=False):
    found = split(substituted(source, inner), source, inner, thorough, Runner())
    return [(int(poly.degrees()[0]), proved) for poly, _, proved in found]


@pytest.mark.parametrize("small", [1, 3, 100])
def test_a_product_is_never_called_irreducible_and_is_split_on_request(small):
    source = in_t(random_monic(small, 1) * random_monic(200, 2))
    assert verdicts(source) == [(200 + small, False)]
    assert verdicts(source, thorough=True) == [(small, True), (200, True)]


@pytest.mark.parametrize("shift", [0, 1])
def test_a_factor_that_splits_only_in_the_variable_shown_is_not_called_irreducible(shift):
    half = random_monic(150, 3)
    source = (half * half(fmpz_poly([0, -1]))).deflate(2)
    inner = Ratio.of(fmpz_poly([shift, 1]) ** 2)
    assert verdicts(in_t(source)) == [(150, True)]
    assert verdicts(in_t(source), inner) == [(300, False)]
    assert verdicts(in_t(source.inflate(2))) == [(300, False)]


def test_a_factor_free_of_the_first_variable_is_not_overlooked():
    source = in_t(random_monic(200, 4))
    assert verdicts(source + B) == [(200, True)]
    assert verdicts(source * (B + 1)) == [(200, False)]


def test_the_search_for_small_factors_finds_them_all():
    coefficients = [int(c) for c in random_monic(300, 5).coeffs()]
    for prime in (5, 7, 11, 13, 17):
        factors = nmod_poly(coefficients, prime).factor()[1]
        if all(power == 1 for _, power in factors):
            small = sorted(f.degree() for f, _ in factors if f.degree() <= 12)
            assert sorted(factor_degrees(coefficients, prime, 12)) == small


def test_a_large_factor_is_proved_only_on_request():
    assert [f.irreducible for f in ec.bifurcation("logistic", 9).factors] == [True]
    assert [f.irreducible for f in ec.bifurcation("logistic", 11).factors] == [None]
    proved = ec.bifurcation("logistic", 11, prove_irreducible=True)
    assert [f.irreducible for f in proved.factors] == [True]


@pytest.mark.parametrize(("period", "fold"), [(1, 8), (3, 12), (5, 16)])
def test_branch_factors_are_split_as_flint_splits_them(period, fold):
    p = ec.branching("logistic", period, fold, prove_irreducible=True)
    assert all(f.irreducible for f in p.factors)
    assert {str(f.to_flint()) for f in p.factors} == {str(f) for f, _ in p.to_flint().factor()[1]}


def test_factors_are_found_in_any_number_of_variables():
    a, b, c, d, e = fmpz_mpoly_ctx.get(("v", 5), "lex").gens()
    first, second = a * e - 2**70 * d + 1, b * b - c
    found = factors_of(-6 * first * second**2 * e, False, Runner())
    assert found == [(e, 1, True), (second, 2, True), (first, 1, True)]
    assert factors_of(a**0 * 7, False, Runner()) == []
    assert factors_of(fmpz_mpoly_ctx.get((), "lex").constant(7), False, Runner()) == []


def test_a_leading_coefficient_in_other_variables_does_not_stop_the_proof():
    t, b, _, d = fmpz_mpoly_ctx.get(("v", 4), "lex").gens()
    poly = (b + d) * t**301 + sum(c * t**k for k, c in enumerate(random_monic(300, 6).coeffs()))
    assert factors_of(poly, False, Runner()) == [(poly, 1, True)]
    for factor in (d + 1, d * t + 1):
        assert factors_of(poly * factor, False, Runner()) == [(poly * factor, 1, False)]
