"""Linear algebra without division, for small matrices over any commutative ring."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import add, mul
from typing import Any

Entries = Sequence[Sequence[Any]]
"""A square matrix, row after row."""


def _dot(row: Sequence[Any], column: Sequence[Any]) -> Any:
    return reduce(add, map(mul, row, column))


def matrix_product(left: Entries, right: Entries) -> Entries:
    """left times right."""
    return [[_dot(row, column) for column in zip(*right, strict=True)] for row in left]


def second_compound(matrix: Entries) -> Entries:
    """The 2 by 2 minors. Its eigenvalues are the products of two of the matrix's.

    >>> second_compound([[1, 2], [3, 4]])
    [[-2]]
    """
    pairs = list(combinations(range(len(matrix)), 2))
    return [
        [matrix[i][k] * matrix[j][m] - matrix[i][m] * matrix[j][k] for k, m in pairs]
        for i, j in pairs
    ]


def characteristic_coefficients(matrix: Entries) -> list[Any]:
    """c_1, c_2, ... with det(z I - matrix) = z^n + c_1 z^(n-1) + ..., by Berkowitz's algorithm.

    >>> characteristic_coefficients([[2, 1, 0], [1, 3, 1], [0, 1, 4]])
    [-9, 24, -18]
    """
    known: list[Any] = []
    for size, row in enumerate(matrix):
        column, factor = [above[size] for above in matrix[:size]], [-row[size]]
        for power in range(size):
            if power:
                column = [_dot(above, column) for above in matrix[:size]]
            factor.append(-_dot(row, column))
        known = [
            reduce(add, [*known[k : k + 1], *map(mul, known[:k], factor[:k][::-1])], factor[k])
            for k in range(size + 1)
        ]
    return known


def from_power_sums(sums: Sequence[Any]) -> list[Any]:
    """c_1, c_2, ... of the monic polynomial whose roots have these sums of powers 1, 2, ...

    >>> from fractions import Fraction
    >>> [int(c) for c in from_power_sums([Fraction(5), Fraction(13)])]
    [-5, 6]
    """
    known: list[Any] = []
    for k, power_sum in enumerate(sums):
        known.append(reduce(add, map(mul, known, sums[:k][::-1]), power_sum) / -(k + 1))
    return known
