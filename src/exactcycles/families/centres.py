"""The superstable parameters of one period, in floating point. They are only starting points.

They are the roots of g_n(t) = f^n(critical point) - critical point, evaluated by the recurrence. A
closed curve |g_k| = constant around all of them is drawn inwards from k = 1 to n, with a few points
for each turn of g_k; then Newton's method takes each point to a root, and the roots are counted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.errors import ProofError

Points = NDArray[Any]


# log|g_k| on the curve: high enough that it is smooth between neighbouring points.
_LOG_LEVEL = 9.0
_POINTS_PER_TURN = (2, 4, 8, 16)
_DESCENT_STEPS = 5
_NEWTON_STEPS = 120
_ROUNDING = 4e-15


@dataclass(frozen=True)
class CriticalRecurrence:
    """The orbit of a family's critical point and its derivative by t, for arrays of t."""

    degree: int
    start: float
    step: Callable[[Points, Points, Points], tuple[Points, Points]]
    """(z, dz/dt, t) to the next (z, dz/dt)."""
    first_slope: float
    """g_1(t) is this times t."""

    def after(self, steps: int, t: Points) -> tuple[Points, Points]:
        """The point after this many steps, and its derivative."""
        z, slope = np.full_like(t, self.start), np.zeros_like(t)
        for _ in range(steps):
            z, slope = self.step(z, slope, t)
        return z, slope


def find_centres(orbit: CriticalRecurrence, period: int, sign: int, expected: int) -> Points:
    """The `expected` superstable parameters of exact period; one of each conjugate pair."""
    with np.errstate(all="ignore"):
        for density in _POINTS_PER_TURN:
            roots = _newton(orbit, period, sign, _level_curve(orbit, period, density))
            centres = _distinct(orbit, period, roots)
            if len(centres) + np.count_nonzero(centres.imag) == expected:
                return centres
    raise ProofError(f"The search did not find the {expected} centres of period {period}.")


def _level_curve(orbit: CriticalRecurrence, period: int, density: int) -> Points:
    """The upper half of the curve log|g_n| = _LOG_LEVEL, from one real point to the other."""
    phase = np.linspace(0, np.pi, 9)
    t: Points = np.exp(_LOG_LEVEL + 1j * phase) / orbit.first_slope
    for k in range(2, period + 1):
        # g_k is nearly a multiple of g_(k-1)^degree, so the quotient's phase turns slowly.
        quotient = np.log(orbit.after(k, t)[0]) - orbit.degree * (_LOG_LEVEL + 1j * phase)
        turned = orbit.degree * phase + np.unwrap(quotient.imag)
        turns = round((turned[-1] - turned[0]) / np.pi)
        phase = np.linspace(turned[0], turned[-1], max(turns * density // 2, 32) + 1)
        t = np.interp(phase, turned, t)
        height = np.interp(phase, turned, orbit.degree * _LOG_LEVEL + quotient.real)
        for descended in np.linspace(0, 1, _DESCENT_STEPS * (orbit.degree - 1) + 1):
            goal = np.exp(height ** (1 - descended) * _LOG_LEVEL**descended + 1j * phase)
            for _ in range(2):
                z, slope = orbit.after(k, t)
                t = t - np.log(z / goal) * z / slope
    # Points between these avoid the real axis, where Newton's method could never leave it.
    z, slope = orbit.after(period, t)
    return np.asarray(t + 0.7j * z / slope)


def _newton(orbit: CriticalRecurrence, period: int, sign: int, t: Points) -> Points:
    roots = []
    for _ in range(_NEWTON_STEPS):
        z, slope = orbit.after(period, t)
        miss = z - sign * orbit.start
        step = miss / slope
        # Half steps near the roots stay close to the ray, so each root gets its share of points.
        t = t - np.where((abs(miss) > 0.05) & (abs(miss) < 50), step / 2, step)
        settled = abs(step) < _ROUNDING
        roots.append(t[settled])
        t = t[~settled & np.isfinite(t)]
        if not len(t):
            break
    return np.concatenate(roots)


def _distinct(orbit: CriticalRecurrence, period: int, roots: Points) -> Points:
    """One of each root of exact period, in the upper half plane, in order of real part."""
    for shorter in proper_divisors(period):
        z, slope = orbit.after(shorter, roots)
        miss = np.minimum(abs(z - orbit.start), abs(z + orbit.start))
        roots = roots[miss > 10 * _ROUNDING * abs(slope)]
    roots = roots.real + 1j * np.where(abs(roots.imag) < _ROUNDING, 0, abs(roots.imag))
    return np.sort(roots[~repeats(roots, 10 * _ROUNDING)])


def repeats(points: Points, tolerance: float) -> Points:
    """A mask of the points that lie within `tolerance` of one that is not in the mask."""
    # Along a slanted direction, since symmetry puts many distinct points above one another.
    along = points.real + points.imag / math.pi
    order = np.argsort(along)
    along, ordered = along[order], points[order]
    mask = np.zeros(len(points), bool)
    near = np.arange(len(points))
    for gap in range(1, len(points)):
        near = near[near >= gap]
        near = near[along[near] - along[near - gap] < 2 * tolerance]
        same = abs(ordered[near] - ordered[near - gap]) < tolerance
        mask[order[near[same]]] = True
        near = near[~same]
        if not len(near):
            break
    return mask
