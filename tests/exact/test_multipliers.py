from fractions import Fraction

import pytest

from exactcycles.arithmetic.algebra.polynomial_ring import LAM, B, T, in_lam, normalised
from exactcycles.exact.multipliers import at_target
from exactcycles.exact.parts import Target

TARGETS = [*map(Target, (3, 4, 9, 12, 30, 36, 105)), Target(value=Fraction(-2, 3), root=2)]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("poly", [LAM - T, LAM * T, (B + 2) * LAM - 3 * T * T + 1, 2 * LAM + 5])
def test_one_multiplier_at_a_target_is_the_resultant(poly, target):
    resultant = in_lam(target.polynomial).resultant(poly, "lam")
    assert normalised(at_target(poly, target)) == normalised(resultant)
    assert target.terms >= sum(map(bool, target.polynomial.coeffs()))
