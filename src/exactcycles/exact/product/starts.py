"""A floating-point guess at every root, by continuation from the centres, all at once."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ProofError
from exactcycles.exact.parts import ONSET
from exactcycles.exact.product.problem import Problem, Start
from exactcycles.families.centres import Points, repeats
from exactcycles.solving.continuation import follow
from exactcycles.solving.newton import Vector, adjugate

# A cycle that branches from a shorter one is singular at multiplier 1. Doubles get this near.
_NEAREST_TO_ONSET = 1 / 256
_SAME_ROOT = 1e-14
_CIRCLE_SAMPLES = 24


def find_starts(problem: Problem, effort: int = 1) -> list[Start]:
    """At onset, only the original cycles. More `effort` takes shorter steps."""
    with working_precision(64):
        multipliers = problem.multipliers()
    upper = problem.family.centres(problem.cycles)
    off_axis = upper[1].imag != 0
    both = [np.concatenate([v, v[off_axis].conj()]) for v in upper]
    starts = []
    with np.errstate(all="ignore"):
        for index, multiplier in enumerate(multipliers):
            value = complex(multiplier)
            starts += _arrivals(problem, index, both if value.imag else upper, value, effort)
    return starts


def _arrivals(
    problem: Problem, index: int, centres: Vector, value: complex, effort: int
) -> list[Start]:
    def equations_at(multiplier: complex) -> Any:
        return problem.family.path_equations(problem.cycles, multiplier)

    def determinant() -> Any:
        return abs(adjugate(equations_at(here).jacobian(u))[1])

    real = (centres[1].imag == 0) & (value.imag == 0)
    u, here = list(centres), 0j
    earlier: Any = None
    for stop in _stops(value, effort):
        if earlier is None and abs(1 - stop) < 8 * _NEAREST_TO_ONSET:
            earlier = determinant()
        u, here = follow(equations_at, u, stop, 2, here), stop
    singular = np.zeros(len(real), bool)
    if here != value:
        # The determinant shrinks with 1 - multiplier on a branch, and not on an original cycle.
        singular = determinant() < 0.4 * earlier
        ends = follow(equations_at, u, value, 1, here)
        u = [np.where(singular, old, new) for old, new in zip(u, ends, strict=True)]
    keep = ~singular if problem.target == ONSET else np.ones(len(real), bool)
    point, parameter, real, singular = (v[keep] for v in (*u, real, singular))
    if not np.isfinite(point + parameter).all() or repeats(parameter, _SAME_ROOT).any():
        raise ProofError("The continuation lost a root.")
    return [
        Start(index, complex(x), complex(t), bool(is_real), here if stopped else None)
        for x, t, is_real, stopped in zip(point, parameter, real, singular, strict=True)
    ]


def _stops(value: complex, effort: int) -> Iterator[complex]:
    """Points from 0 towards `value`, closer together the nearer they come to 1."""
    share = 0.0
    while value and share < 1:
        gap = abs(1 - share * value)
        if gap < _NEAREST_TO_ONSET:
            return
        share += min(gap, 1) / (3 * effort * abs(value))
        yield share * value if share < 1 else value


def product_bits(parameters: Points, real: Points) -> int:
    """The accuracy that the roots need for their product tree to be good to about one unit.

    A root's error is multiplied by the size of one sibling at each level. Siblings take every
    second, fourth, ... root of a sorted list, so their sizes add up to little more than the
    answer's. A polynomial's size is estimated by its largest value on the unit circle.
    """
    circle = np.exp(1j * np.pi * (np.arange(_CIRCLE_SAMPLES) + 0.5) / _CIRCLE_SAMPLES)
    levels = max(len(parameters) - 1, 1).bit_length()
    logs = np.zeros((2**levels, _CIRCLE_SAMPLES))
    own, mirrored = (np.log2(abs(circle - t[:, None])) for t in (parameters, parameters.conj()))
    logs[: len(parameters)] = own + np.where(real[:, None], 0, mirrored)
    errors = np.zeros(len(logs))
    for level in range(levels):
        heights, half = np.maximum(logs.max(axis=1), 0), len(logs) // 2
        # Each coefficient of a product sums as many terms as a factor has.
        errors = level + np.maximum(errors[:half] + heights[half:], errors[half:] + heights[:half])
        logs = logs[:half] + logs[half:]
    return math.ceil(float(errors[0]))
