"""Expressions in names that the caller lists, such as a polynomial in the points of a cycle."""

import operator
import re
from collections.abc import Callable, Collection, Mapping
from math import comb

from flint import fmpq_mpoly

from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.errors import InputError, quoted
from exactcycles.formulas.characters import plain_text
from exactcycles.formulas.parsing.grammar import parse
from exactcycles.formulas.parsing.operations import Limits
from exactcycles.formulas.parsing.tokens import Token, tokens_of
from exactcycles.formulas.tree import Expression, nodes

MAX_LENGTH = 20_000
MAX_DEGREE = 200
MAX_TERMS = 200_000
MAX_BITS = 20_000

_LIMITS = Limits(digits=MAX_LENGTH, nesting=100)
_NUMBER_OR_WORD = re.compile(r"[0-9.]+(?:[eE][-+]?[0-9]+)?|([^\W\d]\w*)")


def read_expression(text: str, names: Collection[str]) -> Expression:
    """The tree of an expression in which each word is one of `names`.

    >>> read_expression("2 x1^2 - rate", ["x1", "rate"])
    -(*(2, power(x1, 2)), rate)
    """
    plain, words = plain_text(text), []
    for match in _NUMBER_OR_WORD.finditer(plain):
        if match[1] and match[1] not in names:
            raise InputError(f"There is no {quoted(match[1])} here; use {', '.join(names)}.")
        words += [Token("name", match[1], *match.span())] if match[1] else []
    try:
        return parse(plain, tokens_of(plain, words), names, {}, _LIMITS)
    except InputError as error:
        cause = str(error)
        raise InputError(f"Cannot read {quoted(text)}: {cause[0].lower()}{cause[1:]}") from None


def read_polynomial(text: str, variables: Mapping[str, fmpq_mpoly]) -> fmpq_mpoly:
    """The polynomial with rational coefficients that `text` spells in these variables."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"Cannot read more than {MAX_LENGTH} characters; shorten the expression.")
    return multiplied_out(read_expression(text, variables), variables)


def multiplied_out(expression: Expression, variables: Mapping[str, fmpq_mpoly]) -> fmpq_mpoly:
    """The polynomial of a tree. InputError if it is none, or would be too large."""
    one = next(iter(variables.values())) ** 0
    values: dict[Expression, fmpq_mpoly] = {}
    for node in nodes([expression]):
        operands = [values[operand] for operand in node.operands]
        if node.operation == "symbol":
            values[node] = variables[node.value]
        elif node.rational is not None:
            values[node] = one * to_fmpq(node.rational)
        elif node.operation == "power":
            values[node] = one
            for _ in range(node.value):
                values[node] = _product(values[node], operands[0])
        elif node.operation in _OPERATIONS:
            values[node] = _OPERATIONS[node.operation](*operands)
        else:
            raise _not_a_polynomial()
    return values[expression]


def _product(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    degree, count = int(left.total_degree() + right.total_degree()), left.context().nvars()
    terms = min(len(left) * len(right), comb(max(degree, 0) + count, count))
    bits = sum(max((c.height_bits() for c in side.coeffs()), default=0) for side in (left, right))
    if degree > MAX_DEGREE or terms > MAX_TERMS or bits > MAX_BITS:
        raise InputError(
            f"Multiplied out, this polynomial passes degree {MAX_DEGREE}, {MAX_TERMS} terms or "
            f"{MAX_BITS} bits; reduce a smaller one."
        )
    return left * right


def _quotient(top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
    if not bottom or not bottom.is_constant():
        raise _not_a_polynomial()
    return top / bottom


def _not_a_polynomial() -> InputError:
    return InputError(
        "Cannot read this as a polynomial; divide only by numbers, and keep to whole exponents of "
        "0 or more."
    )


_OPERATIONS: dict[str, Callable[..., fmpq_mpoly]] = {
    "+": operator.add,
    "-": operator.sub,
    "negate": operator.neg,
    "*": _product,
    "/": _quotient,
}
