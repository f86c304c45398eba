import pytest
from flint import fmpz_poly

import exactcycles as ec
from exactcycles.arithmetic.algebra.polynomial_ring import Ratio, in_t
from exactcycles.arithmetic.kernel import polynomials
from exactcycles.exact import substitution
from exactcycles.exact.planning import normal_forms


@pytest.mark.parametrize("kernel_from_bits", [0, 60, 10**9])
@pytest.mark.parametrize("length", [1, 4, 5, 37, 64])
@pytest.mark.parametrize(
    ("top", "bottom"),
    [
        ([0, -2, 1], [1]),
        ([5, 6, 1], [1]),
        ([-3, 0, 1], [1]),
        ([0, 0, 1], [1]),
        ([1, -3, 1], [1]),
        ([0, -2, 1], [3]),
        ([0, 2, -1], [1]),
        ([0, 2, 1, 1], [1]),
        ([0, 1], [4]),
        ([3, 1], [0, 0, 2]),
        ([], [1]),
        ([5], [3]),
        ([0, 0, -1], [2, 1]),
    ],
)
def test_the_tree_gives_the_plain_sum(top, bottom, length, kernel_from_bits, monkeypatch):
    monkeypatch.setattr(polynomials, "_FEWEST_BITS", kernel_from_bits)
    monkeypatch.setattr(substitution, "_FLINT_COEFFICIENTS", 2)
    monkeypatch.setattr(substitution, "_SHIFTED_COEFFICIENTS", 3)
    monkeypatch.setattr(substitution, "_LEAF_COEFFICIENTS", 4)
    coefficients = [(-7) ** k * (k % 3 or k == length - 1) for k in range(length)]
    top, bottom = fmpz_poly(top), fmpz_poly(bottom)
    expected = sum(c * top**k * bottom ** (length - 1 - k) for k, c in enumerate(coefficients))
    found = substitution.substituted(in_t(fmpz_poly(coefficients)), Ratio.of(top, bottom))
    assert found == in_t(expected)


@pytest.mark.parametrize("error", [[1], [0, 0, 0, -1], [0, 2**64], [-1, 1], [0] * 40 + [1]])
@pytest.mark.parametrize("map", ["logistic", "x^2 + (t + 1)/(t - 3)"])
def test_a_change_of_parameter_that_goes_wrong_gives_no_polynomial(map, error, monkeypatch):
    right = substitution._composed
    monkeypatch.setattr(substitution, "_composed", lambda *given: right(*given) + fmpz_poly(error))
    with pytest.raises(ec.ComputationError, match="change of parameter"):
        ec.bifurcation(map, 4)


def test_so_does_a_wrong_change_to_several_parameters(monkeypatch):
    right = normal_forms.at_fraction
    monkeypatch.setattr(normal_forms, "at_fraction", lambda *given: right(*given) + 1)
    with pytest.raises(ec.ComputationError, match="change of parameter"):
        ec.bifurcation("a x^2 + b x + c", 3, method="roots")
