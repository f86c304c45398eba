"""Exact operations on the multiplier variable of P_n, which is the last of its ring."""

from fractions import Fraction

from flint import fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    Product,
    at_fraction,
    at_value,
    coefficients_in,
    degree_in,
)
from exactcycles.exact.parts import SUPERSTABLE, Target


def lam_of(poly: fmpz_mpoly) -> fmpz_mpoly:
    """The multiplier variable of this polynomial's ring."""
    return poly.context().gens()[-1]


def _in_lam(poly: fmpz_poly, like: fmpz_mpoly) -> fmpz_mpoly:
    ring = like.context()
    rest = (0,) * (ring.nvars() - 1)
    return ring.from_dict({(*rest, k): c for k, c in enumerate(poly.coeffs()) if c})


def at_target(poly: fmpz_mpoly, target: Target) -> fmpz_mpoly:
    """The product of `poly` over the target's values of lam, up to a constant.

    >>> from exactcycles.arithmetic.algebra.polynomial_ring import LAM, T
    >>> at_target(LAM * LAM - 2 * LAM - T, Target(order=3))
    t^2 - t + 7
    """
    minimal = target.polynomial
    if minimal.degree() == 1:
        return at_value(poly, -1, Fraction(-int(minimal[0]), int(minimal[1])))
    if degree_in(poly, -1) == 1:
        # The product is the target's polynomial at the one root, which needs no resultant.
        (low, high), (short, power) = coefficients_in(poly), minimal.deflation()
        return at_fraction(_in_lam(short, poly), -1, (-low) ** power, high**power)
    modulus = _in_lam(minimal, poly)
    # A cyclotomic polynomial is monic, so reducing first is exact, and saves most of the work.
    return modulus.resultant(poly % modulus if target.order else poly, "lam")


def at_target_where_varying(factors: Product, target: Target) -> tuple[Product, bool]:
    """`at_target` without the roots that are in the target at every parameter; and if any were.

    >>> from exactcycles.arithmetic.algebra.polynomial_ring import LAM, T
    >>> at_target_where_varying([((LAM - 1) * (LAM - T), 1)], Target(order=1))
    ([(-t + 1, 1)], True)
    """
    values, always = [], False
    for poly, power in factors:
        while (value := at_target(poly, target)).is_zero():
            poly, always = poly / _in_lam(target.polynomial, poly), True
        values.append((value, power))
    return values, always


def at_eigenvalue(
    poly: fmpz_mpoly, target: Target, determinant: fmpz_mpoly, scale: fmpz_mpoly | int = 1
) -> fmpz_mpoly:
    """Like `at_target` where the variable is a trace: lam + (determinant/scale)/lam, or else 0."""
    if target == SUPERSTABLE:
        return at_target(poly, target)
    return at_target(in_eigenvalues(poly, determinant, scale), target)


def in_eigenvalues(
    poly: fmpz_mpoly, determinant: fmpz_mpoly, scale: fmpz_mpoly | int = 1
) -> fmpz_mpoly:
    """From the traces of 2 by 2 matrices to their eigenvalues, given determinant/scale."""
    lam = lam_of(poly)
    return at_fraction(poly, -1, lam * lam * scale + determinant, lam * scale)


def repeated(poly: fmpz_mpoly, times: int, determinant: fmpz_mpoly | int = 0) -> fmpz_mpoly:
    """The polynomial of the same cycles, each run `times` times (Q_(d,c) of Theorem 6), up to sign.

    The roots are traces of 2 by 2 matrices with this determinant, and become traces of powers.
    With determinant 0 that is the power of a multiplier.

    >>> from exactcycles.arithmetic.algebra.polynomial_ring import LAM
    >>> repeated(LAM - 3, 2), repeated(LAM - 3, 2, determinant=2)
    (lam - 9, lam - 5)
    """
    ring = poly.context()
    wide = ring.append_gens("old")
    *parameters, lam, old = wide.gens()
    product = (ring.constant(0) + determinant).project_to_context(wide)
    previous, trace = wide.constant(2), old
    for _ in range(times - 1):
        previous, trace = trace, old * trace - product * previous
    result = poly.compose(*parameters, old, ctx=wide).resultant(lam - trace, "old")
    return result.project_to_context(ring)
