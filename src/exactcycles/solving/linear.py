"""Small dense matrices as lists of rows, whose entries are balls, floats or NumPy arrays."""

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from typing import TYPE_CHECKING

from flint import acb, acb_mat, arb, arb_mat

from exactcycles.arithmetic.balls import Number

if TYPE_CHECKING:
    from exactcycles.arithmetic.intervals.interval import Array, Interval

Vector = Sequence[Number]
Matrix = Sequence[Sequence[Number]]

_LARGEST_ADJUGATE = 3


def rows_of(entries: Vector, width: int) -> list[list[Number]]:
    """A flat list, cut into rows."""
    return [list(entries[k : k + width]) for k in range(0, len(entries), width)]


def dot(left: Vector, right: Vector) -> Number:
    """The sum of the products of entries, as far as the shorter vector goes."""
    return reduce(add, map(mul, left, right))


def times(matrix: Matrix, vector: Vector) -> list[Number]:
    """The product of a matrix and a vector."""
    return [dot(row, vector) for row in matrix]


def product(left: Matrix, right: Matrix) -> list[list[Number]]:
    """The product of two matrices; columns of `left` beyond the rows of `right` are ignored."""
    columns = list(zip(*right, strict=True))
    return [[dot(row, column) for column in columns] for row in left]


def adjugate(matrix: Matrix) -> tuple[Matrix, Number]:
    """The adjugate and the determinant of a matrix of one, two or three rows."""
    if len(matrix) == 1:
        return [[1]], matrix[0][0]
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        return [[d, -b], [-c, a]], a * d - b * c
    rows = [
        [
            matrix[j - 2][i - 2] * matrix[j - 1][i - 1]
            - matrix[j - 2][i - 1] * matrix[j - 1][i - 2]
            for j in range(3)
        ]
        for i in range(3)
    ]
    return rows, sum(rows[0][j] * matrix[j][0] for j in range(3))


def inverse(matrix: Matrix) -> Matrix:
    """The inverse, whose entries are not finite where the matrix may be singular.

    For balls it holds the inverse of every matrix in them; arrays are inverted entry by entry.

    >>> inverse([[2.0, 0.0], [0.0, 4.0]])
    [[0.5, -0.0], [-0.0, 0.25]]
    """
    if len(matrix) <= _LARGEST_ADJUGATE:
        rows, determinant = adjugate(matrix)
        scale = 1 / determinant
        return [[entry * scale for entry in row] for row in rows]
    kinds = {type(entry) for row in matrix for entry in row}
    if not kinds & {arb, acb}:
        return _array_inverse(matrix)
    whole: Number = (acb_mat if acb in kinds else arb_mat)([list(row) for row in matrix])
    inverted: Matrix = whole.inv(nonstop=True).tolist()
    return inverted


def rough_inverse(matrix: Matrix) -> Matrix:
    """Exact numbers near the inverse of a matrix of balls."""
    return [[x.mid() for x in row] for row in inverse([[x.mid() for x in r] for r in matrix])]


def enclosed_inverse(matrix: Matrix) -> arb_mat | None:
    """The inverse of every matrix in these real balls, if they are all proved regular."""
    size, whole = len(matrix), arb_mat([list(row) for row in matrix])
    if not all(entry.is_finite() for row in matrix for entry in row):
        return None
    rough = whole.mid().solve(arb_mat(size, size, 1), nonstop=True, algorithm="approx").mid()
    # Arb's own preconditioning gives every entry the error of the worst.
    inverse = (rough * whole).solve(rough, nonstop=True, algorithm="lu")
    return inverse if inverse[0, 0].is_finite() else None


def enclosed_solution(matrix: Matrix, inverse: arb_mat, right: Vector) -> list[Number]:
    """Balls around each solution of a linear system: a guess, corrected by its residual."""
    column = arb_mat([[x] for x in right])
    guess = (inverse.mid() * column.mid()).mid()
    return list((guess + inverse * (column - arb_mat(matrix) * guess)).entries())


def gauss_seidel(a: "Interval", r: "Interval", d: "Interval") -> tuple["Interval", "Array"]:
    """d narrowed to the solutions of r + A d = 0, and a mask of the systems that have none.

    For B systems the shapes are (n, m, B), (n, B) and (m, B), with m >= n. The preconditioner
    inverts the middle of n columns, found by complete pivoting with each column scaled by its width
    in d, and only those n unknowns are narrowed. A may be singular or unbounded. `partial` is not
    looked at: where it is true, a mean value form does not hold.

    >>> import numpy as np
    >>> from exactcycles.arithmetic.intervals import Interval
    >>> a, r = Interval.of([[[2.0], [1.0]]]), Interval.of([[-4.0]])
    >>> d, empty = gauss_seidel(a, r, Interval(np.array([[-9], [0]]), np.array([[9], [1]])))
    >>> d.lo.round(9).tolist(), d.hi.round(9).tolist(), empty.tolist()
    ([[1.5], [0.0]], [[2.0], [1.0]], [False])
    """
    from exactcycles.arithmetic.intervals import linear_systems

    return linear_systems.gauss_seidel(a, r, d)


def identity(size: int) -> list[list[arb]]:
    """The identity matrix, in exact balls."""
    return [[arb(i == j) for j in range(size)] for i in range(size)]


def _array_inverse(matrix: Matrix) -> Matrix:
    import numpy as np

    size = len(matrix)
    flat = np.stack(np.broadcast_arrays(*(entry for row in matrix for entry in row)), axis=-1)
    stack = flat.reshape(*flat.shape[:-1], size, size)
    # NumPy would refuse the whole stack for one singular matrix in it.
    with np.errstate(all="ignore"):
        regular = np.isfinite(np.linalg.slogdet(stack)[1])[..., None, None]
    inverted = np.where(regular, np.linalg.inv(np.where(regular, stack, np.eye(size))), np.nan)
    return [[inverted[..., i, j][()] for j in range(size)] for i in range(size)]
