"""Floating-point guesses at every cycle of one period, one for each Lyndon word. No proofs.

The equations of a cycle are deformed from y_k^d = 1, whose solutions are words in the d-th roots of
unity. The deformation commutes with turning the cycle, so a primitive necklace leads to a cycle.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpq_poly
from numpy.typing import NDArray

from exactcycles.cycles.recurrence import Recurrence

Array = NDArray[Any]

_BATCH = 1024
_MAX_STEPS = 3000
_SMALLEST_STEP = 1e-13


def lyndon_words(length: int, letters: int) -> Iterator[tuple[int, ...]]:
    """One word for each primitive necklace, by Duval's algorithm.

    >>> list(lyndon_words(3, 2))
    [(0, 0, 1), (0, 1, 1)]
    """
    word = [0]
    while word:
        if len(word) == length:
            yield tuple(word)
        word = (word * (length // len(word) + 1))[:length]
        while word and word[-1] == letters - 1:
            word.pop()
        if word:
            word[-1] += 1


def guesses(recurrence: Recurrence, period: int, attempt: int) -> Iterator[list[acb]]:
    """The points of each cycle. Later attempts take another path, in shorter steps."""
    f, b, degree = recurrence.f, recurrence.b, recurrence.degree
    centre = -f[degree - 1] / (degree * f[degree])
    centred = Recurrence(recurrence.parameter, f(fmpq_poly([centre, 1])) + (b - 1) * centre, b)
    scale = fmpq(2) ** (centred.radius_bits() - 2)
    lead = f[degree] * scale**degree
    coefficients = [float(c) for c in (centred.f(fmpq_poly([0, scale])) / lead).coeffs()]
    system = _Homotopy(coefficients[::-1], float(b * scale / lead), float(scale / lead), attempt)
    words = lyndon_words(period, degree)
    while batch := list(islice(words, _BATCH)):
        with np.errstate(all="ignore"):
            ends = system.follow(np.exp(2j * np.pi / degree * np.array(batch)))
        yield from ([arb(centre) + arb(scale) * acb(y) for y in row] for row in ends.tolist())


class _Homotopy:
    """(1 - s) gamma (y_k^d - 1) + s (g(y_k) + before y_(k-1) - after y_(k+1)) = 0."""

    def __init__(self, g: list[float], before: float, after: float, attempt: int) -> None:
        self._g, self._slope, self._before, self._after = g, np.polyder(g), before, after
        # For all but finitely many angles, no two paths meet before s = 1.
        self._gamma = np.exp(1j * (0.7319 + 2.3571 * attempt))
        self._tolerance = 1e-2 / 8**attempt

    def _solve(self, y: Array, s: Array, tangent: bool) -> Array:
        """Newton's correction, or the velocity of the path; both point backwards."""
        degree, s, k = len(self._g) - 1, s[:, None], np.arange(y.shape[1])
        power = self._gamma * y ** (degree - 1)
        start = power * y - self._gamma
        end = np.polyval(self._g, y) + self._before * y[:, k - 1] - self._after * np.roll(y, -1, 1)
        jacobian = np.zeros((*y.shape, len(k)), complex)
        jacobian[:, k, k] = (1 - s) * degree * power + s * np.polyval(self._slope, y)
        jacobian[:, k, k - 1] += s * self._before
        jacobian[:, k - 1, k] -= s * self._after
        jacobian[:, k, k] += 1e-300
        right = end - start if tangent else (1 - s) * start + s * end
        try:
            return np.linalg.solve(jacobian, right[..., None])[..., 0]
        except np.linalg.LinAlgError:
            return np.array(np.linalg.pinv(np.nan_to_num(jacobian)) @ right[..., None])[..., 0]

    def follow(self, y: Array) -> Array:
        s, step = np.zeros(len(y)), np.full(len(y), 0.05)
        for _ in range(_MAX_STEPS):
            live = np.flatnonzero((s < 1) & (step > _SMALLEST_STEP))
            if not len(live):
                break
            target = np.minimum(s[live] + step[live], 1)
            moved = y[live] - (target - s[live])[:, None] * self._solve(y[live], s[live], True)
            sizes = []
            for _ in range(3):
                correction = self._solve(moved, target, False)
                moved -= correction
                sizes.append(np.abs(correction).max(1))
            good = (sizes[0] < self._tolerance) & (sizes[1] < 0.05 * sizes[0] + 1e-14)
            y[live[good]], s[live[good]] = moved[good], target[good]
            step[live] *= np.where(good, 1.5, 0.4)
        return y
