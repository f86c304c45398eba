"""Algebraic numbers: guessed from their digits, and proved to be zeros of a formula.

By Liouville's bound, a number of degree D and absolute height h bits is 0 or at least 2^(-D h).
"""

from collections.abc import Mapping

from flint import arb, fmpz_mat, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import Expression, nodes
from exactcycles.solving.real_roots import Algebraic, real_roots

_MOST_DEGREE, _MOST_BITS = 16, 1 << 20


def algebraic_guess(ball: arb, bits: int) -> Algebraic | None:
    """An irrational root of a short polynomial, in a ball of about `bits` bits; by LLL."""
    degree = 1
    while (degree := 2 * degree) <= _MOST_DEGREE:
        with working_precision(2 * bits):
            powers = [(ball.mid() ** k * 2**bits).mid().floor() for k in range(degree + 1)]
            rows = [
                [*(int(j == k) for j in range(degree + 1)), int(power.mid().fmpq().p)]
                for k, power in enumerate(powers)
            ]
        poly = fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
        # Any number has a relation with coefficients of bits/(degree + 1) bits.
        if poly.height_bits() * (degree + 1) < 0.75 * bits:
            for root in real_roots(poly):
                if isinstance(root, Algebraic) and root.ball(bits + 64).overlaps(ball):
                    return root
    return None


def is_zero_at(expression: Expression, roots: Mapping[str, Algebraic]) -> bool:
    """Whether a formula in arithmetic and radicals is proved to be 0 at these numbers.

    >>> from exactcycles.formulas.tree import call, symbol
    >>> golden = {"x": real_roots(fmpz_poly([-1, -1, 1]))[1]}
    >>> [is_zero_at(2 * symbol("x") - 1 - call("sqrt", n), golden) for n in (5, 6)]
    [True, False]
    """
    heights: dict[Expression, int] = {}
    degree, names = 1, []
    for node in nodes([expression]):
        name, total = node.operation, sum(heights[each] for each in node.operands)
        if name == "number":
            total = max(abs(node.value.numerator), node.value.denominator).bit_length()
        elif name == "symbol" and node.value in roots:
            # A root's height is at most the Mahler measure of its polynomial.
            poly = roots[node.value].poly
            total, degree = poly.height_bits() + poly.degree().bit_length(), degree * poly.degree()
            names.append(node.value)
        elif name == "power":
            total *= node.value
        elif name == "sqrt":
            degree *= 2
        elif name == "real_power" and (exponent := node.operands[1].rational) is not None:
            total, degree = total * abs(exponent.numerator), degree * exponent.denominator
        elif name not in ("+", "-", "*", "/", "negate"):
            return False
        heights[node] = total + (name in ("+", "-"))
    if (bits := degree * heights[expression] + 1) > _MOST_BITS:
        return False
    balls = [roots[name].ball(2 * bits + 64) for name in names]
    with working_precision(2 * bits + 64):
        (value,) = Program([expression], names).bound(BALLS)(*balls)
        return bool(abs(value) < arb((1, -bits)))
