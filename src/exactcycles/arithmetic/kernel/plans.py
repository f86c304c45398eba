"""The length and digit size of a convolution, chosen so that rounding cannot change its result.

docs/theory/kernel.md derives the bound that `is_exact` tests.
"""

import ctypes
from collections.abc import Iterator
from functools import cache, lru_cache
from math import isqrt
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from exactcycles.arithmetic.balls import working_precision

LEAVES = range(2, 8)
DIGIT_BITS = range(18, 7, -1)
_DOUBLE_BITS = 53


class Plan(NamedTuple):
    """Digits of `digit_bits` bits, halved `levels` times down to blocks of `leaf` digits."""

    leaf: int
    levels: int
    digit_bits: int

    @property
    def length(self) -> int:
        """The number of complex digits."""
        return self.leaf << self.levels

    @property
    def roundings(self) -> int:
        """R: the error is at most (1 + 2^-53)^R - 1 times the product of the operands' norms."""
        transform = 6 * (self.levels // 2) + 5 * (self.levels % 2)
        return 3 * transform + 3 * self.leaf + 5

    @property
    def cost(self) -> float:
        """In proportion to the measured time."""
        return self.length * (6 + 2 * (self.levels // 2) + 1.5 * (self.levels % 2) + self.leaf / 2)

    def digits(self, height: int) -> int:
        """How many digits an integer in [-2^height, 2^height) has."""
        return height // self.digit_bits + 1

    def is_exact(self, left_digits: int, right_digits: int) -> bool:
        """Whether the error is below 1/2 for any operands with so many complex digits."""
        largest = (1 << self.digit_bits - 1) + 2
        norms = 2 * largest**2 * (isqrt(left_digits * right_digits - 1) + 1)
        # (1 + u)^R - 1 < (R + 1/2) u, and the rest covers underflow.
        return 2 * norms * (self.roundings + 1) <= 1 << _DOUBLE_BITS


def _shortest_plans(digit_bits: int, length: int) -> Iterator[Plan]:
    for leaf in LEAVES:
        yield Plan(leaf, max(((length - 1) // leaf).bit_length(), 1), digit_bits)


@lru_cache(maxsize=4096)
def gaussian_plan(left_height: int, right_height: int) -> Plan:
    """The quickest exact plan for a product of Gaussian integers of these heights."""
    plans: list[Plan] = []
    for bits in DIGIT_BITS:
        left, right = left_height // bits + 1, right_height // bits + 1
        candidates = list(_shortest_plans(bits, left + right - 1))
        exact = [plan for plan in candidates if plan.is_exact(left, right)]
        plans += exact
        if exact == candidates:
            break
    return min(plans, key=lambda plan: plan.cost)


@lru_cache(maxsize=4096)
def residue_plan(bits: int, size: int) -> Plan:
    """The same modulo 2^K + 1, for K = 2 length digit_bits >= `bits`, with 128 and `size` | 2K."""
    plans = []
    for digit_bits in DIGIT_BITS:
        for plan in _shortest_plans(digit_bits, -(-bits // (2 * digit_bits))):
            while 4 * plan.length * digit_bits % max(size, 128):
                plan = plan._replace(levels=plan.levels + 1)
            if plan.is_exact(plan.length, plan.length):
                plans.append(plan)
    # The transform around the products takes as long again, in proportion to K.
    return min(plans, key=lambda plan: plan.cost + plan.length * plan.digit_bits)


@cache
def root_table(entries: int) -> NDArray[np.complex128]:
    """For k below a power of two: c_4k, its square and its cube, each within 2^-53.

    The angle of c_k, in turns, has the bits of k reversed behind the point.
    """
    if entries == 1:
        return np.ones((1, 3), np.complex128)
    width, values = entries.bit_length() - 1, []
    with working_precision(96):
        for k in range(entries // 2, entries):
            reversed_bits = int(f"{k:0{width}b}"[::-1], 2)
            for power in (1, 2, 3):
                sine, cosine = arb.sin_cos_pi_fmpq(fmpq(power * reversed_bits, 2 * entries))
                values.append(complex(float(cosine), float(sine)))
    return np.concatenate([root_table(entries // 2), np.reshape(values, (-1, 3))])


@cache
def plan_record(plan: Plan, block: int) -> ctypes.Array[ctypes.c_int64]:
    """The `plan` of convolution.h, with the roots that block 0 or 2 needs."""
    table = root_table(max(1 << plan.levels >> 2, 1) * (4 if block else 1))
    return (ctypes.c_int64 * 4)(plan.length, plan.leaf, plan.digit_bits, table.ctypes.data)


def scratch_for(plan: Plan, lanes: int) -> NDArray[np.float64]:
    """Room for two operands, wherever the cache lines start."""
    return np.empty(4 * lanes * plan.length + 8)
