"""A map at one parameter in floating point: where to start an orbit, and what becomes of it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcycles.api.orbits import orbits
from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.plots.floating import (
    Array,
    FloatingMap,
    coefficients_at,
    derivative,
    roots_of_each,
    scattered,
)
from exactcycles.plots.options import LARGEST

SETTLING_STEPS = 20_000
_TRIAL_STEPS = 500
_TRIAL_STARTS = 64
_LONGEST_CYCLE = 256
# As shares of the picture's width: points that close count as one.
_SAME_POINT = 1e-11
_SAME_TO_THE_EYE = 1e-6
_NEUTRAL = 1 + 1e-6
# How far from a critical point to start, so that there is a transient to see.
_START_SHARES = (0.31, 0.052, 0.0)


@dataclass(frozen=True)
class Iteration:
    """The map at one parameter, and which of its iterates is drawn. A point is a row of states."""

    map: Map
    at: Fraction | ComplexRational | None
    iterate: int

    @cached_property
    def parameters(self) -> Array:
        """The parameter as a double, if there is one."""
        if isinstance(self.at, ComplexRational):
            return np.array([complex(self.at)])
        return np.array([] if self.at is None else [float(self.at)])

    @cached_property
    def floating(self) -> FloatingMap:
        """The map in doubles."""
        return FloatingMap(self.map, list(self.parameters))

    @cached_property
    def coefficients(self) -> Array:
        """Those of a polynomial of the line, by rising power; none for another map."""
        if not self.map.coefficients:
            return np.zeros(0)
        t = self.parameters if len(self.parameters) else np.zeros(1)
        return np.asarray(np.trim_zeros(coefficients_at(self.map, t)[:, 0], "b"))

    def orbit(self, start: Array, steps: int) -> Array:
        """`start` and its images under the map itself, for as long as doubles hold them.

        An orbit that escapes ends on a point of size LARGEST, and one that leaves the map's domain
        on nan.
        """
        points = [list(start + 0 * self.parameters.sum())]
        with np.errstate(all="ignore"):
            while len(points) <= steps and all(abs(x) < LARGEST for x in points[-1]):
                points.append(self.floating.image(points[-1]))
            array = np.array(points)
            return np.where(np.abs(array) > LARGEST, LARGEST * np.sign(array.real), array)

    @cached_property
    def critical_points(self) -> Array:
        """Those of a polynomial, complex ones too."""
        return np.asarray(roots_of_each(derivative(self.coefficients)[:, None])[0])

    @cached_property
    def landmarks(self) -> Array:
        """Values of the first state that the picture should hold."""
        if len(self.coefficients) > 2 and not np.iscomplexobj(self.coefficients):
            return self._fixed_points_and_preimages()
        if self.map.moduli and self.map.moduli[0]:
            return np.array([0, self.floating.moduli[0]])
        if self.map.usual_box:
            return np.array(self.map.usual_box[0], float)
        visited = self.orbit(self._scattered_start, _TRIAL_STEPS)[:, 0].real
        visited = visited if abs(visited[-1]) < LARGEST else visited[:1]
        return np.array([0, visited.min(), visited.max(), visited[-1] * 1.25])

    def _fixed_points_and_preimages(self) -> Array:
        # They bound the orbits that stay.
        def solutions(*subtracted: float) -> Array:
            difference = self.coefficients.copy()
            difference[: len(subtracted)] -= subtracted
            return np.asarray(roots_of_each(difference[:, None])[0])

        fixed = solutions(0, 1)
        points = np.concatenate([solutions(x) for x in fixed.real[fixed.imag == 0]] or [fixed])
        real = points.real[np.abs(points.imag) <= 1e-6 * np.abs(points).max()]
        if len(real) > 1 and np.ptp(real) > 0:
            return np.asarray(real)
        return np.concatenate([fixed.real + fixed.imag, points.real + points.imag])

    @cached_property
    def default_start(self) -> Array:
        """A point whose orbit stays bounded, if one is found."""
        if len(self.coefficients) < 3:
            return self._scattered_start
        # Each stable cycle of a polynomial attracts a critical point.
        critical = self.critical_points
        if not np.iscomplexobj(self.coefficients):
            width, critical = np.ptp(self.landmarks), np.sort(critical.real)[::-1]
            critical = np.array([x - share * width for x in critical for share in _START_SHARES])
        staying = (x for x in critical[:, None] if stays(self.orbit(x, _TRIAL_STEPS)))
        return np.asarray(next(staying, self.critical_points.real.max(keepdims=True)))

    @cached_property
    def _scattered_start(self) -> Array:
        state = list(starts := np.round(scattered(self.map, _TRIAL_STARTS), 3))
        with np.errstate(all="ignore"):
            for _ in range(_TRIAL_STEPS):
                state = self.floating.image(state)
            ends = np.abs(state).max(axis=0)
        # An orbit that dies out at 0 is the least telling; then the start nearest 0.2 is best.
        ranks = (np.abs(starts - 0.2).max(axis=0), ends < _SAME_POINT, ~(ends < LARGEST))
        return np.asarray(starts[:, np.lexsort(ranks)[0]])

    def final_cycle(self, orbit: Array, width: float) -> Array | None:
        """The points that a long orbit ends by repeating, if it does."""
        if not stays(orbit):
            return None
        tail, periods = orbit[-2 * _LONGEST_CYCLE :], range(1, _LONGEST_CYCLE + 1)
        gaps = [np.abs(tail[n:] - tail[:-n]).max() / width for n in periods]
        if min(gaps) > _SAME_POINT:
            return None
        # An orbit that closes in from alternate sides repeats best after twice its period.
        return tail[-next(n for n, gap in enumerate(gaps, 1) if gap <= _SAME_TO_THE_EYE) :]

    def repels(self, cycle: Array) -> bool:
        """Whether a multiplier is past 1 in size. Rounding can put an orbit on such a cycle."""
        product = np.eye(cycle.shape[1])
        with np.errstate(all="ignore"):
            for point in cycle:
                product = np.array(self.floating.jacobian(list(point))) @ product
        if not np.isfinite(product).all():
            return bool(np.isinf(product).any())
        return bool(np.abs(np.linalg.eigvals(product)).max() > _NEUTRAL)

    def is_symmetric(self, cycle: Array) -> bool:
        """Whether a cycle of an odd map is its own mirror image."""
        if not self.map.is_odd or len(cycle) % 2:
            return False
        centre = -self.coefficients[-2] / ((len(self.coefficients) - 1) * self.coefficients[-1])
        gap = np.abs(2 * centre - cycle - np.roll(cycle, len(cycle) // 2, axis=0)).max()
        return bool(gap <= _SAME_TO_THE_EYE * np.abs(cycle - cycle[0]).max())

    def cycles(
        self, period: int | None, symmetric: bool, jobs: int | None = None
    ) -> list[tuple[Array, bool]]:
        """The points of each cycle, real unless the parameter is not, and whether it is stable.

        Symmetric cycles with no period given are those of the attractor, if it is one, or of 2.
        """
        if period is None:
            long = self.orbit(self.default_start, SETTLING_STEPS)
            cycle = self.final_cycle(long, np.ptp(self.landmarks) or 1)
            if cycle is not None and self.is_symmetric(cycle) and not self.repels(cycle):
                return [(cycle, True)]
        is_complex, length = isinstance(self.at, ComplexRational), period or 2
        found = orbits(self.map, length, at=self.at, complex=is_complex, jobs=jobs)
        rows = ((np.array(o.points, complex).reshape(length, -1), o.stable) for o in found)
        cycles = [(cycle if is_complex else cycle.real, stable) for cycle, stable in rows]
        cycles = [each for each in cycles if self.is_symmetric(each[0]) >= symmetric]
        if not cycles:
            kind = "symmetric" if symmetric else "real"
            verdict = "There is" if found.complete else "The search found"
            raise InputError(f"{verdict} no {kind} {length}-cycle here; change --at or --period.")
        return sorted(cycles, key=lambda cycle: not cycle[1])


def stays(orbit: Array) -> bool:
    """Whether an orbit from `Iteration.orbit` has neither escaped nor left the domain."""
    return bool((np.abs(orbit[-1]) < LARGEST).all())
