"""The paper's expressions as polynomials or balls. They are parsed, and never run as code."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx

from exactcycles.records.polynomial import Factor, terms_of

_LETTERS = ("z", "R", "R_4", "T", "A", "lam", "X", "r", "b", *(f"x{k}" for k in range(1, 10)))
RING = fmpq_mpoly_ctx.get(_LETTERS, "lex")
LETTERS = dict(zip(_LETTERS, RING.gens(), strict=True))

_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def _value(node: ast.expr, number: Callable[[int], Any], letters: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(int(value)):
            return number(value)
        case ast.Name(name) if name in letters:
            return letters[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, number, letters)
        case ast.BinOp(base, ast.Pow(), ast.Constant(int(exponent))):
            return _value(base, number, letters) ** exponent
        case ast.BinOp(left, op, right) if type(op) in _OPERATIONS:
            first = _value(left, number, letters)
            return _OPERATIONS[type(op)](first, _value(right, number, letters))
    raise ValueError(f"{ast.unparse(node)} is not arithmetic in the paper's letters")


def _tree(text: str) -> ast.expr:
    return ast.parse(text.replace("^", "**"), mode="eval").body


def polynomial(text: str) -> fmpq_mpoly:
    """
    >>> polynomial("(T + 1)**2 + 4")
    T^2 + 2*T + 5
    """
    result: fmpq_mpoly = _value(_tree(text), RING.constant, LETTERS)
    return result


def quotient(text: str) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and the denominator of an expression that may end in a division."""
    match _tree(text):
        case ast.BinOp(top, ast.Div(), bottom):
            return polynomial(ast.unparse(top)), polynomial(ast.unparse(bottom))
    return polynomial(text), RING.constant(1)


def ball(text: str) -> arb:
    """A number in radicals, at the current precision."""
    result: arb = _value(_tree(text), arb, {})
    return result


def from_factor(factor: Factor) -> fmpq_mpoly:
    """A computed factor in the paper's letters, without its multiplicity."""
    places = [_LETTERS.index(name) for name in factor.variables]
    terms = {}
    for powers, value in terms_of(factor.coefficients):
        exponents = [0] * len(_LETTERS)
        for place, power in zip(places, powers, strict=True):
            exponents[place] = power
        terms[tuple(exponents)] = value
    return RING.from_dict(terms)


def degree(poly: fmpq_mpoly, letter: str) -> int:
    return int(poly.degrees()[_LETTERS.index(letter)])


def coefficient(poly: fmpq_mpoly, letter: str, power: int) -> fmpq_mpoly:
    """
    >>> coefficient(polynomial("(A + b)**3"), "A", 1)
    3*b^2
    """
    k = _LETTERS.index(letter)
    chosen = ((i, m) for i, m in enumerate(poly.monoms()) if m[k] == power)
    return RING.from_dict({(*m[:k], 0, *m[k + 1 :]): poly.coefficient(i) for i, m in chosen})


def leading(poly: fmpq_mpoly, letter: str) -> fmpq_mpoly:
    return coefficient(poly, letter, degree(poly, letter))


def substitute(poly: fmpq_mpoly, **values: fmpq_mpoly) -> fmpq_mpoly:
    return poly.compose(*(values.get(name, letter) for name, letter in LETTERS.items()))
