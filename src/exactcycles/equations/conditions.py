"""What can be asked of a cycle, as one more equation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

from exactcycles.arithmetic.balls import Number
from exactcycles.formulas.normal_form import written_out
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ONE, ZERO, Expression, derivative, symbol, symbols_in
from exactcycles.maps.model import Map

Square = Sequence[Sequence[Expression]]

VALUE = "<value>"

# How many operands of a node have zeros that are the node's own.
_FACTORS = {"*": 2, **dict.fromkeys(("/", "negate", "power", "real_power", "abs"), 1)}


@dataclass(frozen=True)
class Condition:
    """formula(M) = 0, where M is the Jacobian along the cycle; or point(x_0) = value.

    Build one with `eigenvalue`, `trace`, `unit_product` or `passes_through`.
    """

    formula: Callable[[Square, Expression], Expression] | None
    value: Number = 0
    """An int, a Fraction, a number of the kind in use, or a function that computes one."""
    point: Expression = field(default=ZERO)


def eigenvalue(value: Number) -> Condition:
    """M has this eigenvalue; on the line, this is the multiplier."""
    return Condition(characteristic, value)


def trace(value: Number) -> Condition:
    """M has this trace."""
    return Condition(_trace, value)


def unit_product(value: Number = 1) -> Condition:
    """Two eigenvalues of M have the product `value`: 1 where a torus is born (Neimark-Sacker)."""
    return Condition(_pair_products, value)


def passes_through(point: Expression, value: Number = 0) -> Condition:
    """An expression in the states and the parameters has this value at the orbit's first point.

    That is a critical point or a corner; unlike multiplier 0, it is regular at a flat one too.
    """
    return Condition(None, value, point)


def critical_factors(model: Map) -> list[Expression]:
    """For a map of the line, expressions whose zeros are those of f', for `passes_through`.

    Powers are dropped, so a flat critical point is a simple zero of one of them. A corner, where f'
    jumps over 0, is no zero.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> critical_factors(resolve_map("1 - a*x^4"))
    [a, x]
    """
    if model.is_algebraic:
        variables = [symbol(name) for name in (*model.states, *model.parameters)]
        top, bottom = (f := model.rational_components[0]).top, f.bottom
        slope = top.derivative(0) * bottom - top * bottom.derivative(0)
        found = [written_out(factor, variables) for factor, _ in slope.factor()[1]]
    else:
        found, pending = [], [model.jacobian[0][0]]
        while pending:
            node = pending.pop()
            if node.operation in _FACTORS:
                pending += node.operands[: _FACTORS[node.operation]]
            elif node.operation not in ("exp", "sign") and symbols_in(node):
                found.append(node)
    return sorted(dict.fromkeys(found), key=repr)


def determinant(matrix: Square) -> Expression:
    """By expansion along the first row, with each minor computed once."""

    @cache
    def minor(columns: tuple[int, ...]) -> Expression:
        if not columns:
            return ONE
        row, total = matrix[len(matrix) - len(columns)], ZERO
        for k, column in enumerate(columns):
            term = row[column] * minor(columns[:k] + columns[k + 1 :])
            total = total - term if k % 2 else total + term
        return total

    return minor(tuple(range(len(matrix))))


def characteristic(m: Square, value: Expression) -> Expression:
    """The determinant of m less `value` times the identity."""
    return determinant(
        [[a - value * int(i == j) for j, a in enumerate(r)] for i, r in enumerate(m)]
    )


def _trace(m: Square, value: Expression) -> Expression:
    return sum((row[i] for i, row in enumerate(m)), ZERO) - value


def _pair_products(m: Square, value: Expression) -> Expression:
    # The matrix of 2 by 2 minors has the products of pairs of eigenvalues as its own.
    pairs = list(combinations(range(len(m)), 2))
    minors = [[m[i][k] * m[j][n] - m[i][n] * m[j][k] for k, n in pairs] for i, j in pairs]
    return characteristic(minors, value)


@cache
def matrix_program(formula: Callable[[Square, Expression], Expression], size: int) -> Program:
    """From the entries of M, row after row, to the formula and its derivatives by them."""
    names = [[f"<{i},{j}>" for j in range(size)] for i in range(size)]
    whole = formula([[symbol(name) for name in row] for row in names], symbol(VALUE))
    flat = [name for row in names for name in row]
    return Program([whole, *(derivative(whole, name) for name in flat)], flat, [VALUE])


@cache
def point_program(point: Expression, states: tuple[str, ...], others: tuple[str, ...]) -> Program:
    """From the states to point - value, and its derivatives by the states and the parameters."""
    slopes = [derivative(point, name) for name in (*states, *others)]
    return Program([point - symbol(VALUE), *slopes], states, [*others, VALUE])
