"""Each operation of a formula on intervals, by its name."""

import operator
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from exactcycles.arithmetic.intervals import elementary
from exactcycles.arithmetic.intervals.interval import Array, Interval, either


def _rising(function: Callable[[Array, Array], Array]) -> Callable[..., Interval]:
    def enclosure(a: Interval, b: Interval) -> Interval:
        return Interval(function(a.lo, b.lo), function(a.hi, b.hi), either(a.partial, b.partial))

    return enclosure


def _sign(x: Interval) -> Interval:
    return Interval(np.where(x.lo > 0, 1.0, -1.0)[()], np.where(x.hi < 0, -1.0, 1.0)[()], x.partial)


def _corner(x: Interval) -> Interval:
    size = np.where(x.holds_zero, np.inf, 0.0)[()]
    return Interval(-size, size, either(x.partial, x.holds_zero))


def _case(guard: Interval, below: Interval, otherwise: Interval) -> Interval:
    def chosen(first: Array, second: Array, both: Array) -> Array:
        return np.where(guard.hi < 0, first, np.where(guard.lo >= 0, second, both))[()]

    hull = below.hull(otherwise)
    return Interval(
        chosen(below.lo, otherwise.lo, hull.lo),
        chosen(below.hi, otherwise.hi, hull.hi),
        either(guard.partial, chosen(below.partial, otherwise.partial, True)),
    )


_FUNCTIONS: dict[str, Callable[..., Interval]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
    "pi": lambda: elementary.PI,
    "abs": abs,
    "min": _rising(np.minimum),
    "max": _rising(np.maximum),
    "sign": _sign,
    "corner": _corner,
    "case": _case,
}

constant = lru_cache(maxsize=1024)(Interval.of)
"""An interval around a rational."""


def operation(name: str) -> Callable[..., Interval]:
    """An enclosure of the operation over the part of its operands where it is defined."""
    return _FUNCTIONS.get(name) or getattr(elementary, name)
