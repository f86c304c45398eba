"""A change of parameter, t -> N(t)/M(t), with the denominator cleared.

A block of k coefficients becomes sum(c_i N^i M^(k-1-i)). Neighbouring blocks join as
low*M^(length of high) + high*N^(length of low), so a long polynomial is a tree of tasks.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from hashlib import sha256

from flint import fmpz, fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    PARAMETER,
    RING,
    Ratio,
    Terms,
    degree_in,
    in_t,
)
from exactcycles.arithmetic.kernel.library import active_kernel
from exactcycles.arithmetic.kernel.polynomials import (
    LongPolynomial,
    Row,
    as_flint,
    as_row,
    from_row,
    kernel_for,
    offset_sum,
    shifted_product,
)
from exactcycles.exact.spot_check import confirm_substitution
from exactcycles.running.pieces import Node, Rows, encode
from exactcycles.running.runner import Runner
from exactcycles.running.task_tree import TaskTree

# A longer block than this takes FLINT more than a moment.
_LEAF_COEFFICIENTS = 1024
# For a longer block than this, the kernel is quicker than FLINT's own composition.
_FLINT_COEFFICIENTS = 16
# The same where the composition is two Taylor shifts, which only add.
_SHIFTED_COEFFICIENTS = 128


def substituted(poly: fmpz_mpoly, inner: Ratio, runner: Runner | None = None) -> fmpz_mpoly:
    """`poly` at t = inner(t), times denominator^degree. The result is checked at one point.

    >>> from exactcycles.arithmetic.algebra.polynomial_ring import T
    >>> substituted(T - 7, Ratio.of(fmpz_poly([0, -2, 1])))
    t^2 - 2*t - 7
    """
    if inner == PARAMETER or poly.is_zero():
        return poly
    columns, terms = _columns(poly), Terms()
    while columns:
        key, coefficients = columns.popitem()
        row: Iterable[int | fmpz] = _column_at(coefficients, inner, runner or Runner())
        terms.update(((k, *key), value) for k, value in enumerate(row) if value)
        del row
    result = RING.from_dict(terms)
    del terms
    confirm_substitution(poly, result, 0, in_t(inner.numerator), in_t(inner.denominator))
    return result


def _columns(poly: fmpz_mpoly) -> dict[tuple[int, ...], list[int]]:
    """For each power of b and lam, all the coefficients in t.

    They are Python's integers, because FLINT keeps a stub of each of its own that is freed. Those
    stubs would stop the system from taking back the pages.
    """
    length = degree_in(poly, 0) + 1
    columns: dict[tuple[int, ...], list[int]] = defaultdict(lambda: [0] * length)
    for index, powers in enumerate(poly.monoms()):
        columns[powers[1:]][powers[0]] = int(poly.coefficient(index))
    return columns


def _column_at(coefficients: list[int], inner: Ratio, runner: Runner) -> Row:
    if inner.top[-1:] == inner.bottom == (1,) and not any(inner.top[:-1]) and inner.degree:
        return as_row(fmpz_poly(coefficients).inflate(inner.degree))
    is_scaling = not any(inner.top[:1]) and len(inner.top) == 2 and len(inner.bottom) == 1
    if is_scaling or len(coefficients) <= _LEAF_COEFFICIENTS:
        return as_row(_composed(coefficients, inner))
    return _by_tree(coefficients, inner, runner)


def _composed(coefficients: list[int], inner: Ratio) -> LongPolynomial:
    count, bits = len(coefficients), max(c.bit_length() for c in coefficients)
    is_short = count <= _SHIFTED_COEFFICIENTS or not kernel_for(bits, count)
    if is_short and _is_shifted_square(inner):
        constant, shift = inner.top[0], inner.top[1] // 2
        outer = fmpz_poly(coefficients)(fmpz_poly([constant - shift**2, 1]))
        return outer.inflate(2)(fmpz_poly([shift, 1]))
    is_long = count > _FLINT_COEFFICIENTS and any(inner.top[:-1]) and kernel_for(bits, count)
    if inner.bottom == (1,) and not is_long:
        return fmpz_poly(coefficients)(inner.numerator)
    if count == 1:
        return fmpz_poly(coefficients)
    half = count // 2
    blocks = [_composed(coefficients[:half], inner), _composed(coefficients[half:], inner)]
    return _joined(blocks, half, count - half, inner)


def _is_shifted_square(inner: Ratio) -> bool:
    """Whether it is (t + h)^2 + k for integers h and k, as T = r^2 - 2r is."""
    return inner.bottom == (1,) and inner.top[2:] == (1,) and inner.top[1] % 2 == 0


def _joined(
    blocks: list[LongPolynomial], low_length: int, high_length: int, inner: Ratio
) -> LongPolynomial:
    """Empties `blocks`, the low and the high one, so that each is freed once it is multiplied."""
    high, high_place = _times_power(blocks.pop(), inner.top, low_length)
    low, low_place = _times_power(blocks.pop(), inner.bottom, high_length)
    # N and M have no common factor, so one of the places is 0.
    return offset_sum(high, low, low_place) if low_place else offset_sum(low, high, high_place)


def _times_power(
    poly: LongPolynomial, base: tuple[int, ...], exponent: int
) -> tuple[LongPolynomial, int]:
    """poly * base^exponent, as a polynomial and the power of t that it is to be multiplied by."""
    zeros = next((k for k, c in enumerate(base) if c), 0)
    if base[zeros:] == (1,):
        return poly, zeros * exponent
    power = fmpz_poly(list(base[zeros:])) ** exponent
    if len(power) == 1:
        return as_flint(poly) * power, zeros * exponent
    return shifted_product(poly, power), zeros * exponent


def _by_tree(coefficients: list[int], inner: Ratio, runner: Runner) -> Row:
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
    tree = replace(tree, threaded=active_kernel() is not None)
    row: Row = runner.tree("change of parameter", tree)[0]
    return row


# A piece has four rows: its coefficients, the length of its block, and those of N and M.


def _ratio_rows(inner: Ratio) -> Rows:
    return [inner.numerator.coeffs(), inner.denominator.coeffs()]


def _leaf(coefficients: list[int], inner: Ratio) -> Node:
    return [as_row(_composed(coefficients, inner)), [fmpz(len(coefficients))], *_ratio_rows(inner)]


def _merge(left: Node, right: Node) -> Node:
    inner = Ratio.of(fmpz_poly(left[2]), fmpz_poly(left[3]))
    (low_length,), (high_length,) = left[1], right[1]
    blocks = [from_row(left.pop(0)), from_row(right.pop(0))]
    joined = _joined(blocks, int(low_length), int(high_length), inner)
    return [as_row(joined), [low_length + high_length], *_ratio_rows(inner)]
