"""Ball arithmetic helpers that step around python-flint's traps."""

import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, arb, ctx

# An arb, an acb or a NumPy array: the equations are written once for all three.
Number = Any

# ctx.prec belongs to the process, so threads (a Dask worker has several) must take turns.
_PRECISION_LOCK = threading.RLock()

# acb takes three full real products, even for a square; arb computes only their upper halves. From
# these precisions on, doing the same work in arb pays for the extra Python calls.
_SPLIT_SQUARE_BITS = 1800
_SPLIT_PRODUCT_BITS = 5000

EXACT = 1 << 60
"""The accuracy of a ball of radius zero."""


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute at `bits` bits, and give the caller's precision back afterwards."""
    with _PRECISION_LOCK:
        before = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = before


def arithmetic_for(
    z: Number,
) -> tuple[Callable[[Number], Number], Callable[[Number, Number], Number]]:
    """The quickest square and product for numbers like z, at the current precision."""
    if type(z) is not acb:
        return _square, operator.mul
    return (
        _split_square if ctx.prec >= _SPLIT_SQUARE_BITS else _square,
        _split_product if ctx.prec >= _SPLIT_PRODUCT_BITS else operator.mul,
    )


def square(z: Number) -> Number:
    """z times z, in the quickest way."""
    return arithmetic_for(z)[0](z)


def _square(z: Number) -> Number:
    return z * z  # z**2 is nan for a real ball around 0.


def _split_square(z: acb) -> acb:
    a, b = z.real, z.imag
    return acb((a + b) * (a - b), 2 * (a * b))


def _split_product(z: Number, w: Number) -> Number:
    if type(z) is not acb or type(w) is not acb:
        return z * w
    a, b, c, d = z.real, z.imag, w.real, w.imag
    ac, bd = a * c, b * d
    return acb(ac - bd, (a + b) * (c + d) - ac - bd)


def magnitude(bound: arb) -> int:
    """An integer e with bound < 2^e, for an exact bound >= 0; -EXACT for 0, EXACT if unbounded."""
    if not bound.is_finite():
        return EXACT
    mantissa, exponent = bound.man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else -EXACT


def accuracy(ball: arb | acb) -> int:
    """An integer a such that the ball's radius is below 2^-a."""
    return -magnitude(ball.rad()) if ball.is_finite() else -EXACT


def widened(ball: Number, exponent: int) -> Number:
    """The ball of radius 2^exponent around the midpoint of `ball`."""
    if isinstance(ball, acb):
        return acb(widened(ball.real, exponent), widened(ball.imag, exponent))
    if not isinstance(ball, arb):
        return ball.widened(exponent)  # A vector of balls, from the kernel.
    return arb(ball.mid(), (1, exponent))
