"""A change of parameter, t -> N(t)/M(t), with the denominator cleared.

A block of k coefficients becomes sum(c_i N^i M^(k-1-i)). Neighbouring blocks join as
low*M^(length of high) + high*N^(length of low), so a long polynomial is a tree of tasks.
"""

from hashlib import sha256

from flint import fmpz, fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.kernel.polynomials import as_flint
from exactcycles.arithmetic.polynomial_ring import (
    PARAMETER,
    Ratio,
    degree_in,
    from_columns,
    to_columns,
)
from exactcycles.running.pieces import Rows, encode
from exactcycles.running.runner import Runner
from exactcycles.running.task_tree import TaskTree

# A longer block than this takes FLINT more than a moment.
_LEAF_COEFFICIENTS = 1024


def substituted(poly: fmpz_mpoly, inner: Ratio, runner: Runner | None = None) -> fmpz_mpoly:
    """`poly` at t = inner(t), times denominator^degree.

    >>> from exactcycles.arithmetic.polynomial_ring import T
    >>> substituted(T - 7, Ratio.of(fmpz_poly([0, -2, 1])))
    t^2 - 2*t - 7
    """
    if inner == PARAMETER or poly.is_zero():
        return poly
    length, columns = degree_in(poly, 0) + 1, to_columns(poly)
    is_scaling = not any(inner.top[:1]) and len(inner.top) == 2 and len(inner.bottom) == 1
    for key in columns:
        coefficients = columns[key].coeffs()
        coefficients += [fmpz(0)] * (length - len(coefficients))
        columns[key] = fmpz_poly()
        if inner.top[-1:] == inner.bottom == (1,) and not any(inner.top[:-1]) and inner.degree:
            columns[key] = fmpz_poly(coefficients).inflate(inner.degree)
        elif is_scaling or length <= _LEAF_COEFFICIENTS:
            columns[key] = _composed(coefficients, inner)
        else:
            columns[key] = _by_tree(coefficients, inner, runner or Runner())
    return from_columns(columns)


def _composed(coefficients: list[fmpz], inner: Ratio) -> fmpz_poly:
    if inner.denominator.is_one():
        return fmpz_poly(coefficients)(inner.numerator)
    if len(coefficients) == 1:
        return fmpz_poly(coefficients)
    half = len(coefficients) // 2
    low, high = _composed(coefficients[:half], inner), _composed(coefficients[half:], inner)
    return _joined(low, half, high, len(coefficients) - half, inner)


def _joined(
    low: fmpz_poly, low_length: int, high: fmpz_poly, high_length: int, inner: Ratio
) -> fmpz_poly:
    low = _times_power(low, inner.denominator, high_length)
    return low + _times_power(high, inner.numerator, low_length)


def _times_power(poly: fmpz_poly, base: fmpz_poly, exponent: int) -> fmpz_poly:
    if base.is_one():
        return poly
    zeros = next((k for k, c in enumerate(base.coeffs()) if c), 0)
    power = base.right_shift(zeros) ** exponent
    # FLINT's working memory follows the product's length, so a long factor goes in two halves.
    half = len(poly) // 2
    if half < _LEAF_COEFFICIENTS or len(power) == 1:
        return (poly * power).left_shift(zeros * exponent)
    product = (poly.right_shift(half) * power).left_shift(half)
    product += poly.truncate(half) * power
    return product.left_shift(zeros * exponent)


def _by_tree(coefficients: list[fmpz], inner: Ratio, runner: Runner) -> fmpz_poly:
    """Empties `coefficients`, so that each block is freed when its leaf is done."""
    levels = ((len(coefficients) - 1) // _LEAF_COEFFICIENTS).bit_length()
    digest, leaves = sha256(encode(_ratio_rows(inner))), {}
    for index in range(2**levels):
        # The tree joins leaves whose indices differ in the highest bit first.
        place = int(f"{index:0{levels}b}"[::-1], 2)
        first, last = (k * len(coefficients) >> levels for k in (place, place + 1))
        leaves[index] = (coefficients[first:last], inner)
        digest.update(encode([coefficients[first:last]]))
    coefficients.clear()
    key = f"substitution {digest.hexdigest()}"
    tree = TaskTree(key, 2**levels, _leaf, lambda k, _: leaves.pop(k), _merge, 2**levels, 0.1)
    return as_flint(runner.tree("change of parameter", tree)[0])


# A piece has four rows: its coefficients, the length of its block, and those of N and M.


def _ratio_rows(inner: Ratio) -> Rows:
    return [inner.numerator.coeffs(), inner.denominator.coeffs()]


def _leaf(coefficients: list[fmpz], inner: Ratio) -> Rows:
    return [_composed(coefficients, inner).coeffs(), [fmpz(len(coefficients))], *_ratio_rows(inner)]


def _merge(left: Rows, right: Rows) -> Rows:
    inner = Ratio.of(fmpz_poly(left[2]), fmpz_poly(left[3]))
    (low_length,), (high_length,) = left[1], right[1]
    low, high = as_flint(left.pop(0)), as_flint(right.pop(0))
    joined = _joined(low, int(low_length), high, int(high_length), inner)
    del low, high
    return [joined.coeffs(), [low_length + high_length], *_ratio_rows(inner)]
