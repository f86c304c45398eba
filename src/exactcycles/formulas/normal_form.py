"""Identities and factors of any formula, by treating it as a rational function of its atoms.

An atom is a symbol, pi, or a call of a function on operands in normal form. Two expressions with
one normal form are equal wherever both are defined. An identity between different atoms, such as
sin^2 + cos^2 = 1, is missed, but none is invented.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import floor, prod
from typing import Any, NamedTuple

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS, Ring
from exactcycles.errors import InputError
from exactcycles.formulas.expansion import LimitedFraction
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ALGEBRAIC,
    ONE,
    PI,
    ZERO,
    Expression,
    Operand,
    call,
    nodes,
    number,
    rebuilt,
    symbols_in,
)

_VALUES: dict[tuple[str, Fraction | int | None], Expression] = {
    **{(name, 0): ZERO for name in ("tanh", "atan", "sqrt")},
    **{("exp", 0): ONE, ("log", 1): ZERO, ("sqrt", 1): ONE},
}
_CONSTANT_BITS = 256


def folded(expression: Expression, values: Mapping[str, Operand]) -> Expression | None:
    """The expression at these values, with its atoms in normal form; None if it is undefined.

    >>> from exactcycles.formulas.tree import symbol
    >>> x = symbol("x")
    >>> folded(call("sin", PI * x) + call("exp", x - 1), {"x": 1})
    1
    >>> folded(x / call("sqrt", x**2), {"x": 0}) is None
    True
    """
    new: dict[Expression, Expression | None] = {}
    for node in nodes([expression]):
        operands = [new[operand] for operand in node.operands]
        if node.operation == "symbol":
            new[node] = ZERO + values.get(node.value, node)
        elif node.operation == "case" and operands[0] and operands[0].rational is not None:
            new[node] = operands[1] if operands[0].rational < 0 else operands[2]
        else:
            new[node] = None if None in operands else _folded_node(node, tuple(operands))
    return new[expression]


@lru_cache(maxsize=1 << 14)
def _folded_node(node: Expression, operands: tuple[Expression, ...]) -> Expression | None:
    name = node.operation
    if name == "/" and normal_form(operands[1]) is ZERO:
        return None
    if name == "-" and operands[0] is operands[1]:
        return ZERO
    if name in ALGEBRAIC or name == "pi":
        return rebuilt(node, operands)
    if name in ("min", "max"):
        a, b = operands
        gap = _odd_or_even("abs", a - b)
        return (a + b - gap) / 2 if name == "min" else (a + b + gap) / 2
    if name in ("sin", "cos", "tan"):
        return _trigonometric(name, operands[0])
    if name in ("tanh", "atan", "abs", "sign"):
        return _odd_or_even(name, operands[0])
    first, *rest = map(normal_form, operands)
    if name == "real_power":
        return _real_power(first, rest[0])
    if first.rational is not None and (
        (name == "log" and first.rational <= 0) or (name == "sqrt" and first.rational < 0)
    ):
        return None
    return _VALUES.get((name, first.rational)) or rebuilt(node, (first, *rest))


def _real_power(base: Expression, exponent: Expression) -> Expression | None:
    if base is ZERO and exponent.rational is not None:
        return ZERO if exponent.rational > 0 else None
    if base.rational is not None and base.rational < 0:
        return None
    return ONE if base is ONE else Expression("real_power", (base, exponent))


def _without_sign(expression: Expression) -> tuple[int, Expression]:
    """Of an expression and its negative, always the same one; and which it is."""
    try:
        (fraction,), atoms = as_fractions([expression])
    except InputError:
        return 1, expression
    sign = -1 if fraction and fraction.top.leading_coefficient() < 0 else 1
    return sign, written_fraction(fraction * sign, atoms)


def _odd_or_even(name: str, operand: Expression) -> Expression:
    sign, operand = _without_sign(operand)
    if name in ("abs", "sign") and operand.rational:
        return operand if name == "abs" else number(sign)
    if operand is ZERO and name != "sign":
        return ZERO
    return call(name, operand) * (1 if name == "abs" else sign)


def _trigonometric(name: str, angle: Expression) -> Expression | None:
    """With whole quarter turns taken out of the angle."""
    share = _share_of_pi(angle)
    sign, rest = _without_sign(angle - PI * share)
    quarters = floor(2 * sign * share)
    share = sign * share - Fraction(quarters, 2)
    if rest is ZERO and share in (0, Fraction(1, 6), Fraction(1, 3)):
        half, other = number(Fraction(1, 2)), call("sqrt", 3) / 2
        sine, cosine = {0: (ZERO, ONE), Fraction(1, 6): (half, other)}.get(share, (other, half))
    else:
        sine, cosine = (call(each, normal_form(rest + PI * share)) for each in ("sin", "cos"))
    for _ in range(quarters % 4):
        sine, cosine = cosine, -sine
    if name == "tan":
        return None if cosine is ZERO else sine * sign / cosine
    return sine * sign if name == "sin" else cosine


def _share_of_pi(angle: Expression) -> Fraction:
    """The q of a term q pi."""
    try:
        (fraction,), atoms = as_fractions([angle])
    except InputError:
        return Fraction(0)
    if PI not in atoms or not fraction.bottom.is_constant():
        return Fraction(0)
    term = fraction.top[tuple(int(atom is PI) for atom in atoms)]
    return Fraction(int(term), int(fraction.bottom.leading_coefficient()))


_rank = lru_cache(maxsize=1 << 12)(repr)


def as_fractions(
    expressions: Sequence[Expression],
) -> tuple[list[RationalFunction], list[Expression]]:
    """The expressions multiplied out, and the atoms that are their variables, in a fixed order.

    InputError if that passes the limits of a formula, and ZeroDivisionError if a divisor is 0.
    """
    outer: dict[Expression, None] = {}
    pending = list(expressions)
    while pending:
        if (node := pending.pop()) not in outer:
            outer[node] = None
            pending += node.operands if node.operation in ALGEBRAIC else ()
    atoms = sorted(
        (n for n in outer if n.operation == "symbol" or n.operation not in ALGEBRAIC), key=_rank
    )
    plain = RationalFunction.variables(max(len(atoms), 1))
    variables = [LimitedFraction(v.top, v.bottom) for v in plain]
    ring = Ring(LimitedFraction(plain[0].bottom, plain[0].bottom))
    values: dict[Expression, Any] = dict(zip(atoms, variables, strict=False))
    for node in nodes(expressions):
        if node in outer and node not in values:
            values[node] = _OPERATIONS[node.operation](
                ring, node.value, *(values[operand] for operand in node.operands)
            )
    return [values[each] for each in expressions], atoms


_OPERATIONS: dict[str, Any] = {
    "number": lambda ring, value: ring.constant(value),
    "+": lambda ring, value, a, b: a + b,
    "-": lambda ring, value, a, b: a - b,
    "*": lambda ring, value, a, b: a * b,
    "/": lambda ring, value, a, b: a / b,
    "negate": lambda ring, value, a: -a,
    "power": lambda ring, value, a: a**value,
}


def written_out(polynomial: Any, variables: Sequence[Expression]) -> Expression:
    """One of FLINT's multivariate polynomials as an expression, by Horner's rule."""
    return _horner([(tuple(map(int, k)), int(c)) for k, c in polynomial.terms()], variables)


def _horner(
    terms: list[tuple[tuple[int, ...], int]], variables: Sequence[Expression]
) -> Expression:
    if not variables or not terms:
        return number(sum(c for _, c in terms))
    columns: dict[int, list[tuple[tuple[int, ...], int]]] = {}
    for powers, coefficient in terms:
        columns.setdefault(powers[0], []).append((powers[1:], coefficient))
    total, above = ZERO, max(columns)
    for power in sorted(columns, reverse=True):
        total = total * variables[0] ** (above - power) + _horner(columns[power], variables[1:])
        above = power
    return total * variables[0] ** above


def written_fraction(fraction: RationalFunction, atoms: Sequence[Expression]) -> Expression:
    """A rational function of atoms as an expression."""
    return written_out(fraction.top, atoms) / written_out(fraction.bottom, atoms)


@lru_cache(maxsize=1 << 14)
def normal_form(expression: Expression) -> Expression:
    """A `folded` expression multiplied out; as it is, if that would be too large.

    >>> from exactcycles.formulas.tree import symbol
    >>> x, y = symbol("x"), symbol("y")
    >>> normal_form((x + y) * (x - y)) is normal_form(x**2 - y**2)
    True
    """
    if not expression.operands:
        return expression
    try:
        (fraction,), atoms = as_fractions([expression])
    except (InputError, ZeroDivisionError):
        return expression
    return written_fraction(fraction, atoms)


def value_at(expression: Expression, values: Mapping[str, Operand]) -> Expression | None:
    """The normal form of an expression at these values; None if it is undefined."""
    found = folded(expression, values)
    return found and normal_form(found)


def constant_sign(constant: Expression) -> int | None:
    """The sign of an expression with no symbol, or None if it cannot be told."""
    if constant.rational is not None:
        return (constant.rational > 0) - (constant.rational < 0)
    with working_precision(_CONSTANT_BITS):
        (ball,) = Program([constant], ()).bound(BALLS)()
    return 1 if ball > 0 else -1 if ball < 0 else None


class Factored(NamedTuple):
    """A function that has the sign of sign * prod(factor^power), and is 0 where that is."""

    sign: int
    """0 if the function is 0 everywhere."""
    powers: tuple[tuple[Expression, int], ...] = ()
    """Negative for the factors of a denominator."""

    @property
    def factors(self) -> tuple[Expression, ...]:
        """Those of the numerator and of the denominator."""
        return tuple(factor for factor, _ in self.powers)

    def sign_at(self, signs: Mapping[Expression, int]) -> int | None:
        """The sign, from those of the factors; None if that of one is missing."""
        known = [signs[f] ** abs(power) if f in signs else None for f, power in self.powers]
        if 0 in known or not self.sign:
            return 0
        return None if None in known else prod(filter(None, known), start=self.sign)

    @staticmethod
    def product(parts: Iterable[tuple["Factored", int]]) -> "Factored":
        """Of some functions, each raised to a power."""
        sign, powers = 1, Counter[Expression]()
        for part, exponent in parts:
            sign *= part.sign ** abs(exponent)
            powers.update({factor: power * exponent for factor, power in part.powers})
        kept = ((factor, power) for factor, power in powers.items() if power and sign)
        return Factored(sign, tuple(sorted(kept, key=lambda pair: _rank(pair[0]))))


def unfactored(expression: Expression) -> Factored:
    """An expression as its own one factor."""
    if not symbols_in(expression) and (sign := constant_sign(expression)) is not None:
        return Factored(sign)
    return Factored(1, ((expression, 1),))


@lru_cache(maxsize=1 << 12)
def factored(expression: Expression) -> Factored:
    """The irreducible factors of a `folded` expression, without those that are never 0.

    exp(u) - 1, tanh(u), sqrt(u) and the like count as u, and log(u) as u - 1: they have its sign.

    >>> from exactcycles.formulas.tree import symbol
    >>> x, r = symbol("x"), symbol("r")
    >>> factored(folded(x * call("exp", -r * x) - x, {}))
    Factored(sign=-1, powers=((r, 1), (x, 2)))
    """
    if expression.operation in ("*", "/"):
        first, second = map(factored, expression.operands)
        return Factored.product([(first, 1), (second, 1 if expression.operation == "*" else -1)])
    if expression.operation == "power":
        return Factored.product([(factored(expression.operands[0]), expression.value)])
    try:
        (fraction,), atoms = as_fractions([expression])
    except (InputError, ZeroDivisionError):
        return unfactored(expression)
    parts = []
    for side, way in ((fraction.top, 1), (fraction.bottom, -1)):
        content, factors = side.factor()
        parts.append((unfactored(number(int(content))), 1))
        parts += [(_irreducible(poly, atoms), way * int(power)) for poly, power in factors]
    return Factored.product(parts)


def _irreducible(poly: Any, atoms: Sequence[Expression]) -> Factored:
    factor = written_out(poly, atoms)
    name, operands = factor.operation, factor.operands
    if name in ("tanh", "atan", "log", "sqrt", "sign") or (
        name == "real_power" and (operands[1].rational or 0) > 0
    ):
        return factored(operands[0] - int(name == "log"))
    if name == "abs":
        return factored(operands[0] ** 2)
    for atom in atoms:
        if atom.operation == "exp" and factor is atom + number(-1):
            return factored(atom.operands[0])
    always = [atom.operation == "exp" or atom is PI for atom in atoms]
    terms = [[k for k, sure in zip(m, always, strict=True) if not sure] for m in poly.monoms()]
    is_square_sum = min(poly.coeffs()) > 0 and not any(k % 2 for term in terms for k in term)
    return Factored(1) if is_square_sum and not all(map(any, terms)) else unfactored(factor)
