"""Stability as a list of numbers that must all be positive, over any kind of number.

The substitution lam = (1 + w)/(1 - w) turns the characteristic polynomial p of the monodromy into
q_0 + ... + q_d w^d, whose roots lie to the left exactly if those of p lie in the unit disc. That
holds if and only if every q_i and the Hurwitz determinants of orders d - 1, d - 3, ... are positive
(Liénard and Chipart). As stability is lost, one of three of them becomes 0: q_0 at an eigenvalue
1, q_d at -1, and the largest determinant where two eigenvalues have the product 1.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

from flint import arb_mat

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import kind_of
from exactcycles.equations.conditions import Condition, determinant, eigenvalue, unit_product
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ONE, ZERO, Expression, derivative, replaced, symbol
from exactcycles.maps.model import Map
from exactcycles.solving.linear import Matrix, Vector, product

BOUNDARY_CONDITIONS: tuple[Condition, ...] = (eigenvalue(1), eigenvalue(-1), unit_product())
"""What holds where each of `Margins.boundary` is 0."""
LONG_IN_PLANE = 6
"""From this length on, a cycle of the plane is worth taking `in_frames`."""


class Margins(NamedTuple):
    """A cycle is stable exactly if `boundary` and `others` are all positive."""

    boundary: Vector
    others: Vector
    trace: Number
    """Of the monodromy."""
    square_trace: Number
    """Of its square: the trace of a symmetric cycle, from half of it."""

    @property
    def every(self) -> Vector:
        """All that must be positive, `boundary` first."""
        return [*self.boundary, *self.others]


def _along(expression: Expression, names: Sequence[str]) -> Expression:
    """The derivative in the direction whose components are the symbols `_rate_of(name)`."""
    return sum((derivative(expression, name) * symbol(_rate_of(name)) for name in names), ZERO)


def _rate_of(name: str) -> str:
    """The name of a direction's component."""
    return f"<rate {name}>"


@lru_cache(maxsize=256)
def _rate_program(expressions: tuple[Expression, ...], names: tuple[str, ...]) -> Program:
    """From the variables and then their rates, to the rates of the expressions."""
    return Program([_along(each, names) for each in expressions], [*names, *map(_rate_of, names)])


@lru_cache(maxsize=256)
def value_program(expressions: tuple[Expression, ...], names: tuple[str, ...]) -> Program:
    """From the variables to the expressions."""
    return Program(expressions, names)


@lru_cache(maxsize=64)
def step_entries(model: Map) -> tuple[Expression, ...]:
    """The Jacobian row after row, and its determinant, which intervals would lose in a product."""
    return (*(entry for row in model.jacobian for entry in row), determinant(model.jacobian))


@cache
def _formulas(size: int) -> tuple[tuple[Expression, ...], tuple[str, ...]]:
    """The margins and the two traces, in the entries of the monodromy and its determinant."""
    names = (*(f"<{i},{j}>" for i in range(size) for j in range(size)), "<det>")
    m = [[symbol(names[size * i + j]) for j in range(size)] for i in range(size)]

    def minors(order: int) -> Expression:
        chosen = combinations(range(size), order)
        return sum((determinant([[m[i][j] for j in c] for i in c]) for c in chosen), ZERO)

    sums = [ONE, *map(minors, range(1, size)), symbol("<det>")]
    q = [ZERO] * (size + 1)
    for k, total in enumerate(sums):
        # p has the term (-1)^k sums[k] lam^(size - k).
        for i in range(size + 1):
            weight = sum((-1) ** j * comb(k, j) * comb(size - k, i - j) for j in range(i + 1))
            q[i] += total * (weight * (-1) ** k)

    def hurwitz(order: int) -> Expression:
        places = [[2 * j - i + 1 for j in range(order)] for i in range(order)]
        return determinant([[q[k] if 0 <= k <= size else ZERO for k in row] for row in places])

    boundary = [q[0], q[-1], hurwitz(size - 1)][: 2 + (size > 1)]
    others = [*q[1:-1], 1 - sums[-1]] * (size > 2) + [1 + sums[-1]] * (size > 1)
    others += map(hurwitz, range(size - 3, 1, -2))
    square = sums[1] ** 2 - (2 * sums[2] if size > 1 else ZERO)
    return (*boundary, *others, sums[1], square), names


def _square(entries: Vector, size: int) -> Matrix:
    return [entries[size * i : size * (i + 1)] for i in range(size)]


def _flat(matrix: Matrix, volume: Number) -> list[Number]:
    return [*(entry for row in matrix for entry in row), volume]


def _split(values: Vector, size: int) -> Margins:
    count = 2 + (size > 1)
    return Margins(values[:count], values[count:-2], *values[-2:])


def monodromy(steps: Sequence[Vector], size: int) -> tuple[Matrix, Number]:
    """The product of the Jacobians, given as `step_entries`, and its determinant."""
    matrix, volume = _square(steps[0], size), steps[0][-1]
    for step in steps[1:]:
        matrix = product(_square(step, size), matrix)
        volume = matrix[0][0] if size == 1 else volume * step[-1]
    return matrix, volume


def margins(steps: Sequence[Vector], size: int) -> Margins:
    """Of the product of these Jacobians, each given as `step_entries`."""
    evaluate = value_program(*_formulas(size)).bound(kind_of(steps[0][0]))
    return _split(evaluate(*_flat(*monodromy(steps, size))), size)


def margin_formulas(steps: Sequence[Sequence[Expression]], size: int) -> Margins:
    """`margins` as expressions, for Jacobians that are given as expressions."""
    formulas, names = _formulas(size)
    entries = dict(zip(names, _flat(*monodromy(steps, size)), strict=True))
    return _split([replaced(formula, entries) for formula in formulas], size)


def margins_of(*matrices: Matrix) -> Margins:
    """Of the product of some matrices of balls."""
    steps = [[*(x for row in m for x in row), arb_mat(m).det()] for m in matrices]
    return margins(steps, len(matrices[0]))


def in_frames(
    steps: Sequence[Vector], middle: Callable[[Number], Any], exact: Callable[[Any], Number]
) -> list[Vector]:
    """Jacobians of the plane in axes that turn with the cycle's dominant direction.

    Their product is similar to the monodromy. They are nearly triangular, so intervals grow far
    less in it. `middle` gives doubles near an entry, and `exact` turns doubles back.
    """
    rough, (c, s), frames = [list(map(middle, step[:4])) for step in steps], (0.8, 0.6), []
    for a, b, d, e in rough * 2:
        frames.append((exact(c), exact(s)))
        c, s = a * c + b * s, d * c + e * s
        length = (c * c + s * s) ** 0.5 + 1e-300
        c, s = c / length, s / length
        # Any axes will do, as long as they are not lost to 0.
        c = c + (c * c + s * s < 0.25)
    frames, turned = frames[len(steps) :], list[Vector]()
    for step, (c, s), (p, q) in zip(steps, frames, [*frames[1:], frames[0]], strict=True):
        norm = p * p + q * q
        p, q = p / norm, q / norm
        rows = product([[p, q], [-q, p]], product(_square(step, 2), [[c, -s], [s, c]]))
        turned.append([*rows[0], *rows[1], step[-1]])
    return turned


def margin_rates(steps: Sequence[Vector], rates: Sequence[Vector], size: int) -> Margins:
    """The derivatives of `margins`, given those of the Jacobians."""
    matrix, volume = _square(steps[0], size), steps[0][-1]
    change, growth = _square(rates[0], size), rates[0][-1]
    for step, rate in zip(steps[1:], rates[1:], strict=True):
        slopes = _square(step, size)
        terms = zip(product(slopes, change), product(_square(rate, size), matrix), strict=True)
        change = [[a + b for a, b in zip(*rows, strict=True)] for rows in terms]
        growth = step[-1] * growth + rate[-1] * volume
        matrix, volume = product(slopes, matrix), volume * step[-1]
    evaluate = _rate_program(*_formulas(size)).bound(kind_of(steps[0][0]))
    return _split(evaluate(*_flat(matrix, volume), *_flat(change, growth)), size)
