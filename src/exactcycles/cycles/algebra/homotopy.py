"""Floating-point guesses at every cycle of one period, one for each Lyndon word. No proofs.

The equations of a cycle are deformed from y_k^d = 1, whose solutions are words in the d-th roots of
unity. The deformation commutes with turning the cycle, so a primitive necklace leads to a cycle.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb
from numpy.typing import NDArray

from exactcycles.arithmetic.balls import working_precision
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm
from exactcycles.solving.continuation import track

_BATCH = 1024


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


def guesses(form: PolynomialForm, period: int, attempt: int) -> Iterator[list[acb]]:
    """The values of x along each cycle. Later attempts take another path, in shorter steps."""
    degree, bits = form.degree, 64 + form.height_bits(2)
    with working_precision(bits):
        f, b = form.f.balls(), arb(form.b)
        centre = (-f[degree - 1] / (degree * f[degree])).mid()
        centred = f(acb_poly([centre, 1])) + (b - 1) * centre
        sizes = [c.abs_upper() + (1 + abs(b)) * (k == 1) for k, c in enumerate(centred.coeffs())]
        roots = ((s / sizes[-1]).upper().root(degree - k) for k, s in enumerate(sizes[:-1]) if s)
        scale = max(root.mid() for root in roots if root.is_finite())
        lead = f[degree] * scale**degree
        g = [complex(c / lead) for c in centred(acb_poly([0, scale])).coeffs()]
        path = _FromRootsOfUnity(g[::-1], complex(b * scale / lead), complex(scale / lead), attempt)
    words = lyndon_words(period, degree)
    while batch := list(islice(words, _BATCH)):
        with np.errstate(all="ignore"):
            ends = track(path, np.exp(2j * np.pi / degree * np.array(batch)), 1e-2 / 8**attempt)
        with working_precision(bits):
            rows = [[(centre + scale * acb(y)).mid() for y in row] for row in ends.tolist()]
        yield from rows


class _FromRootsOfUnity:
    """(1 - s) gamma (y_k^d - 1) + s (g(y_k) + before y_(k-1) - after y_(k+1)) = 0."""

    def __init__(self, g: list[complex], before: complex, after: complex, attempt: int) -> None:
        self._g, self._slope, self._before, self._after = g, np.polyder(g), before, after
        # For all but finitely many angles, no two paths meet before s = 1.
        self._gamma = np.exp(1j * (0.7319 + 2.3571 * attempt))

    def correction(self, y: NDArray[Any], s: NDArray[Any]) -> NDArray[Any]:
        """What Newton's method subtracts."""
        return self._solve(y, s[:, None], 1 - s[:, None], s[:, None])

    def velocity(self, y: NDArray[Any], s: NDArray[Any]) -> NDArray[Any]:
        """The derivative of the paths by s."""
        return self._solve(y, s[:, None], 1, -1)

    def _solve(self, y: NDArray[Any], s: NDArray[Any], first: Any, second: Any) -> NDArray[Any]:
        """The inverse of the Jacobian, times a combination of the equations at both ends."""
        degree, k = len(self._g) - 1, np.arange(y.shape[1])
        power = self._gamma * y ** (degree - 1)
        start = power * y - self._gamma
        end = np.polyval(self._g, y) + self._before * y[:, k - 1] - self._after * np.roll(y, -1, 1)
        jacobian = np.zeros((*y.shape, len(k)), complex)
        jacobian[:, k, k] = (1 - s) * degree * power + s * np.polyval(self._slope, y)
        jacobian[:, k, k - 1] += s * self._before
        jacobian[:, k - 1, k] -= s * self._after
        jacobian[:, k, k] += 1e-300
        right = (first * start + second * end)[..., None]
        try:
            return np.linalg.solve(jacobian, right)[..., 0]
        except np.linalg.LinAlgError:
            return np.array(np.linalg.pinv(np.nan_to_num(jacobian)) @ right)[..., 0]
