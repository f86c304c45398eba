"""Exact arithmetic on packed integers. Every buffer that the C code touches is sized here."""

from concurrent.futures import ThreadPoolExecutor
from itertools import chain, pairwise

import numpy as np

from exactcycles.arithmetic.kernel.library import Kernel
from exactcycles.arithmetic.kernel.packed import Packed, words_for
from exactcycles.arithmetic.kernel.plans import (
    gaussian_plan,
    plan_record,
    residue_plan,
    scratch_for,
)

# From this many words on, a block takes far longer than starting a thread.
_SHARED_WORDS = 1 << 15
# Each thread holds a block of the second operand's transform. From this many words on, those
# blocks together are a quarter of it at most.
_LARGE_WORDS = 1 << 20
# Every block reads both operands whole, so more threads would gain little.
_MOST_THREADS = 4
SMALL_FACTOR = 1 << 62


def height(kernel: Kernel, a: Packed) -> int:
    """The least h >= 0 such that every integer lies in [-2^h, 2^h)."""
    if a.known_height is None:
        a.known_height = kernel.c.height(a.address, a.words, len(a))
    return a.known_height


def scaled(kernel: Kernel, a: Packed, drop: int, factor: int = 1) -> Packed:
    """factor * (a >> drop), for a drop of either sign and |factor| < SMALL_FACTOR."""
    out = Packed.empty(len(a), max(height(kernel, a) - drop, 0) + factor.bit_length())
    kernel.c.scale(out.address, out.words, a.address, a.words, drop, factor, len(a))
    return out


def added(kernel: Kernel, a: Packed, a_drop: int, b: Packed, b_drop: int, sign: int) -> Packed:
    """(a >> a_drop) + sign * (b >> b_drop), for drops of either sign."""
    _require_alike(a, b)
    bits = max(height(kernel, a) - a_drop, height(kernel, b) - b_drop, 0) + 1
    out = Packed(np.empty((len(a) + 1, words_for(bits)), np.uint64)[:-1])
    operands = a.address, a.words, a_drop, b.address, b.words, b_drop
    kernel.c.add(out.address, out.words, *operands, sign, len(a))
    return out


def gaussian_products(kernel: Kernel, a: Packed, b: Packed, drop: int) -> Packed:
    """The products of Gaussian integers, stored as pairs, with each part >> drop, for drop >= 0."""
    _require_alike(a, b)
    left, right = height(kernel, a), height(kernel, b)
    # Heights are rounded up, so that few plans are ever worked out.
    plan = gaussian_plan(left | 31, right | 31)
    out = Packed.empty(len(a), max(left + right + 2 - drop, 0))
    operands = a.address, a.words, plan.digits(left), b.address, b.words, plan.digits(right)
    scratch = scratch_for(plan, kernel.lanes)
    how = plan_record(plan, 0), scratch.ctypes.data
    kernel.c.multiply(out.address, out.words, *operands, drop, len(a) // 2, *how)
    return out


def polynomial_product(
    kernel: Kernel, a: Packed, b: Packed, drop: int = 0, threads: int = 1
) -> Packed:
    """The coefficients of the product of two polynomials, each >> drop, for drop >= 0."""
    length = len(a) + len(b) - 1
    size = 1 << (length - 1).bit_length()
    bits = height(kernel, a) + height(kernel, b) + min(len(a), len(b)).bit_length()
    plan = residue_plan((bits + 2) | 31, size)
    ring_bits, record = 2 * plan.length * plan.digit_bits, plan_record(plan, 2)
    width = ring_bits // 64 + 1
    threads = min(threads, _MOST_THREADS) if size * width >= _SHARED_WORDS else 1
    blocks = 2 if size * width < _LARGE_WORDS else 8 if threads <= 2 else 16
    block = max(size // blocks, min(size, 4 * kernel.lanes))
    work = np.zeros(size * width, np.uint64)
    address = work.ctypes.data
    operands = a.address, len(a), a.words, b.address, len(b), b.words

    def multiply_block(first: int) -> None:
        other, scratch = np.empty((block + 2) * width, np.uint64), scratch_for(plan, kernel.lanes)
        twist = _twist(first // block, ring_bits)
        place = address + 8 * first * width, block, twist, min(block, length - first)
        kernel.c.multiply_block(*place, *operands, other.ctypes.data, record, scratch.ctypes.data)

    firsts = range(0, length, block)
    if threads > 1:
        pool = ThreadPoolExecutor(threads)
        try:
            list(pool.map(multiply_block, firsts))
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        for first in firsts:
            multiply_block(first)
    words, spare = words_for(max(bits - drop, 0)), np.empty(2 * width, np.uint64)
    kernel.c.join_blocks(address, size, block, length, words, drop, spare.ctypes.data, record)
    # In place, so that the result is never held beside the transform.
    work.resize((length, words), refcheck=False)
    return Packed(work)


def polynomial_sum(kernel: Kernel, a: Packed, b: Packed, places: int) -> Packed:
    """The coefficients of a + t^places b."""
    length = max(len(a), places + len(b))
    words = words_for(max(height(kernel, a), height(kernel, b)) + 1)
    out = np.zeros((length + 1, words), np.uint64)
    # In rising order, since a sum spoils the row after its last.
    ends = sorted({0, len(a), places, places + len(b)})
    for first, end in pairwise(ends):
        terms = [
            (p.address + 8 * p.words * (first - start), p.words, 0)
            for p, start in ((a, 0), (b, places))
            if start <= first < start + len(p)
        ]
        if terms:
            function = kernel.c.add if terms[1:] else kernel.c.scale
            function(out[first:].ctypes.data, words, *chain(*terms), 1, end - first)
    return Packed(out[:-1])


def _twist(index: int, ring_bits: int) -> int:
    """The e for which block `index` is a remainder modulo t^size - 2^e."""
    return _twist(index // 2, ring_bits) // 2 + index % 2 * ring_bits if index else 0


def _require_alike(a: Packed, b: Packed) -> None:
    if len(a) != len(b):
        raise ValueError(f"Cannot pair {len(a)} integers with {len(b)}.")
