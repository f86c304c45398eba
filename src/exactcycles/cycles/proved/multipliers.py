"""The eigenvalues of the Jacobian along a cycle, and the signs that decide its stability."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from math import prod
from operator import add

from flint import acb, acb_mat, arb, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import kind_of
from exactcycles.equations.conditions import Condition, matrix_program
from exactcycles.equations.margins import margins
from exactcycles.solving.newton import Matrix

Quantity = Callable[[Matrix], Number]
"""A polynomial in the entries of the matrix, over any kind of number."""


def matrix_trace(m: Matrix) -> Number:
    """The trace; on the line, the multiplier."""
    return reduce(add, (row[i] for i, row in enumerate(m)))


def _determinant(m: Matrix, known: Fraction | None) -> Number:
    if known is not None:
        return kind_of(m[0][0]).constant(known)
    return m[0][0] * m[1][1] - m[0][1] * m[1][0]


def margin_quantities(size: int, determinant: Fraction | None) -> list[Quantity]:
    """For a real matrix of size 1 or 2: all positive if it is stable, one negative if unstable."""

    def margin(k: int, m: Matrix) -> Number:
        volume = m[0][0] if size == 1 else _determinant(m, determinant)
        return margins([[*(x for row in m for x in row), volume]], size).boundary[k]

    return [partial(margin, k) for k in range(size + 1)]


def condition_quantity(condition: Condition) -> Quantity:
    """What vanishes where the matrix meets a condition whose value is an integer."""

    def quantity(m: Matrix) -> Number:
        assert condition.formula
        kind = kind_of(m[0][0])
        program = matrix_program(condition.formula, len(m))
        evaluate = program.bound(kind, [kind.constant(Fraction(condition.value))])
        return evaluate(*(entry for row in m for entry in row))[0]

    return quantity


def eigenvalues_of(m: Matrix, determinant: Fraction | None) -> list[acb]:
    """Balls around the eigenvalues, which shrink as the entries do, at a multiple one too."""
    if len(m) == 1:
        return [acb(m[0][0])]
    if len(m) > 2:
        return _by_discs(acb_mat([list(row) for row in m]))
    half = acb(matrix_trace(m)) / 2
    if determinant == 0:
        return [2 * half, acb(0)]
    square = half * half - _determinant(m, determinant)
    # Either way the square root is taken away from its branch cut.
    root = (-square).sqrt() * acb(0, 1) if square.real.mid() < 0 else square.sqrt()
    return [half + root, half - root]


def _by_discs(m: acb_mat) -> list[acb]:
    """The roots lie in the discs |z - z_i| <= n |p(z_i) / prod (z_i - z_j)|, for any distinct z_i,
    and k of them in each connected set of k discs (Braess and Hadeler)."""
    size, polynomial = m.nrows(), m.charpoly()
    apart = arb(2) ** -(ctx.prec // (2 * size))
    rough: Number = m.mid().eig(algorithm="approx")
    centres = [(z + apart * acb(k + 1, k * k)).mid() for k, z in enumerate(rough)]
    reach = arb(0)
    for k, z in enumerate(centres):
        others = prod(z - w for n, w in enumerate(centres) if n != k)
        reach += 2 * size * (polynomial(z) / others).abs_upper()
    error = arb(0, 1) * reach
    return [z + acb(error, error) for z in centres]
