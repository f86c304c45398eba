"""Exact operations on the multiplier variable of P_n(t, lam)."""

from fractions import Fraction

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from exactcycles.arithmetic.polynomial_ring import LAM, RING, at_value, in_lam
from exactcycles.exact.parts import SUPERSTABLE, Target

_WIDE_RING = fmpz_mpoly_ctx.get((*RING.names(), "old"), "lex")


def coefficients_in_lam(poly: fmpz_mpoly) -> list[fmpz_mpoly]:
    """By rising power of lam."""
    rows: list[dict[tuple[int, ...], int]] = [{} for _ in range(poly.degrees()[2] + 1)]
    for (i, j, k), coefficient in poly.terms():
        rows[k][i, j, 0] = int(coefficient)
    return [RING.from_dict(row) for row in rows]


def with_lam(poly: fmpz_mpoly, top: fmpz_mpoly, bottom: fmpz_mpoly | int = 1) -> fmpz_mpoly:
    """`poly` at lam = top/bottom, times bottom^degree."""
    result, power = RING.constant(0), RING.constant(1)
    for coefficient in reversed(coefficients_in_lam(poly)):
        result, power = result * top + coefficient * power, power * bottom
    return result


def at_target(poly: fmpz_mpoly, target: Target) -> fmpz_mpoly:
    """The product of `poly` over the target's values of lam, up to a constant.

    >>> from exactcycles.arithmetic.polynomial_ring import T
    >>> at_target(LAM * LAM - 2 * LAM - T, Target(order=3))
    t^2 - t + 7
    """
    minimal = target.polynomial
    if minimal.degree() == 1:
        return at_value(poly, 2, Fraction(-int(minimal[0]), int(minimal[1])))
    modulus = in_lam(minimal)
    # A cyclotomic polynomial is monic, so reducing first is exact, and saves most of the work.
    return modulus.resultant(poly % modulus if target.order else poly, "lam")


def at_eigenvalue(
    poly: fmpz_mpoly, target: Target, determinant: fmpz_mpoly, scale: fmpz_mpoly | int = 1
) -> fmpz_mpoly:
    """Like `at_target` where the variable is a trace: lam + (determinant/scale)/lam, or else 0."""
    if target == SUPERSTABLE:
        return at_target(poly, target)
    return at_target(with_lam(poly, LAM * LAM * scale + determinant, LAM * scale), target)


def repeated(poly: fmpz_mpoly, times: int, determinant: fmpz_mpoly | int = 0) -> fmpz_mpoly:
    """The polynomial of the same cycles, each run `times` times (Q_(d,c) of Theorem 6), up to sign.

    The roots are traces of 2 by 2 matrices with this determinant, and become traces of powers.
    With determinant 0 that is the power of a multiplier.

    >>> repeated(LAM - 3, 2), repeated(LAM - 3, 2, determinant=2)
    (lam - 9, lam - 5)
    """
    t, b, lam, old = _WIDE_RING.gens()
    product = (RING.constant(0) + determinant).compose(t, b, lam, ctx=_WIDE_RING)
    previous, trace = _WIDE_RING.constant(2), old
    for _ in range(times - 1):
        previous, trace = trace, old * trace - product * previous
    result = poly.compose(t, b, old, ctx=_WIDE_RING).resultant(lam - trace, "old")
    return result.project_to_context(RING)
