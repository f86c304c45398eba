"""Polynomials in the points of a cycle, as a user writes them. The text is parsed, never run."""

import ast
import re
from math import comb

from flint import fmpq, fmpq_mpoly

from exactcycles.arithmetic.rationals import exact_number
from exactcycles.errors import InputError, quoted

MAX_LENGTH = 20_000
MAX_DEGREE = 200
MAX_TERMS = 200_000
MAX_BITS = 20_000

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")


def read_expression(text: str, variables: dict[str, fmpq_mpoly]) -> fmpq_mpoly:
    """Sums, products, powers and rational numbers in these variables."""
    names, one = list(variables), next(iter(variables.values())) ** 0

    def placeholder(match: re.Match[str]) -> str:
        # Numbered, because a parameter may be a word that Python reserves, such as lambda.
        if match[0] not in variables:
            raise InputError(f"There is no {quoted(match[0])} here; use {', '.join(names)}.")
        return f"v{names.index(match[0])}"

    def value(node: ast.expr) -> fmpq_mpoly:
        match node:
            case ast.Name(name) if name[1:].isdigit() and int(name[1:]) < len(names):
                return variables[names[int(name[1:])]]
            case ast.Constant(int() | float()):
                number = exact_number(ast.get_source_segment(source, node), "a coefficient")
                return one * fmpq(number.numerator, number.denominator)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return value(operand) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                return value(left) + value(right) * (-1 if isinstance(sign, ast.Sub) else 1)
            case ast.BinOp(left, ast.Mult(), right):
                return _product(value(left), value(right))
            case ast.BinOp(left, ast.Div(), right) if (by := value(right)) and by.is_constant():
                return value(left) / by
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(power))) if power <= MAX_DEGREE:
                base, result = value(left), one
                for _ in range(power):
                    result = _product(result, base)
                return result
        raise SyntaxError

    source = _NAME.sub(placeholder, " ".join(text.split())).replace("^", "**")
    try:
        if len(text) <= MAX_LENGTH:
            return value(ast.parse(source, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError, UnicodeError):
        pass
    raise InputError(
        f"Cannot read {quoted(text)}; write a polynomial such as x1^2*x2 + x2^2*x1, of at most "
        f"{MAX_LENGTH} characters and degree {MAX_DEGREE}."
    )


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
