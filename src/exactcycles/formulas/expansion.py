"""Multiplying a formula out, exactly, with every intermediate result inside the limits."""

from collections.abc import Sequence
from math import prod

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.kinds import Ring
from exactcycles.errors import InputError
from exactcycles.formulas.limits import MAX_DEGREE, MAX_TERMS
from exactcycles.formulas.parsing.operations import MAP_LIMITS
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ONE, ZERO, Expression, is_algebraic, nodes, symbol, symbols_in

_TOO_MANY_TERMS = (
    f"The formula multiplies out to more than {MAX_TERMS} terms; use smaller exponents."
)
# No product in two variables of polynomials within the limits has more terms than this.
_MOST_TERMS_OF_A_PRODUCT = (2 * MAX_DEGREE + 1) ** 2


class LimitedFraction(RationalFunction):
    """A rational function whose arithmetic refuses to pass the limits."""

    def _parts(self, other: "RationalFunction | int") -> tuple[fmpz_mpoly, fmpz_mpoly]:
        parts = super()._parts(other)
        for ours, theirs in ((a, b) for a in (self.top, self.bottom) for b in parts):
            box = prod(
                int(i + j + 1) for i, j in zip(ours.degrees(), theirs.degrees(), strict=True)
            )
            if min(len(ours) * len(theirs), box) > _MOST_TERMS_OF_A_PRODUCT:
                raise InputError(_TOO_MANY_TERMS)
        return parts

    def _reduced(self, top: fmpz_mpoly, bottom: fmpz_mpoly) -> RationalFunction:
        result = super()._reduced(top, bottom)
        for part in (result.top, result.bottom):
            if max(part.degrees()) > MAX_DEGREE:
                raise InputError(
                    f"The formula reaches a degree above {MAX_DEGREE}; use smaller exponents."
                )
            if len(part) > MAX_TERMS:
                raise InputError(_TOO_MANY_TERMS)
            if any(abs(coefficient) >= MAP_LIMITS.bound for coefficient in part.coeffs()):
                raise MAP_LIMITS.too_many_digits()
        return result

    def __pow__(self, count: int) -> RationalFunction:
        # Squaring step by step meets a limit before anything large is built.
        result: RationalFunction = self
        for bit in f"{count:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result


def in_lowest_terms(expression: Expression, *, limited: bool = True) -> Expression:
    """An algebraic expression without removable poles or names that cancel; any other as it is.

    It keeps its own form unless it has either. ZeroDivisionError if a divisor is 0 everywhere, and
    InputError if it is `limited` and multiplying out passes the limits.

    >>> x = symbol("x")
    >>> in_lowest_terms(x**3 / x), in_lowest_terms(x / (1 + x) ** 2)
    (power(x, 2), /(x, power(+(1, x), 2)))
    """
    names = sorted(symbols_in(expression))
    if not names or not is_algebraic(expression):
        return expression
    divisors = [node.operands[1] for node in nodes([expression]) if node.operation == "/"]
    fraction = LimitedFraction if limited else RationalFunction
    variables = [fraction(v.top, v.bottom) for v in RationalFunction.variables(len(names))]
    one = fraction(variables[0].bottom, variables[0].bottom)
    whole, *poles = Program([expression, *divisors], names).bound(Ring(one))(*variables)
    degrees = zip(whole.top.degrees(), whole.bottom.degrees(), strict=True)
    keeps_names = all(max(pair) > 0 for pair in degrees)
    factors = (factor for pole in poles for factor, _ in pole.top.factor_squarefree()[1])
    if keeps_names and all(whole.bottom.gcd(f).degrees() == f.degrees() for f in factors):
        return expression
    return _tree(whole.top, names) / _tree(whole.bottom, names)


def _tree(poly: fmpz_mpoly, names: Sequence[str]) -> Expression:
    total = ZERO
    for powers, coefficient in poly.terms():
        factors = (symbol(name) ** int(k) for name, k in zip(names, powers, strict=True))
        total += prod(factors, start=ONE * int(coefficient))
    return total
