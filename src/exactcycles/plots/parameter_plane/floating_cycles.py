"""Real cycles at many points of the parameter plane at once, in doubles. Nothing is proved."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from exactcycles.equations.conditions import Condition
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array, scattered
from exactcycles.solving.linear import inverse, times

# A cycle at a bifurcation is a multiple solution, which doubles find to about a third of their
# digits. Points that are closer than this, relative to their size, are the same.
_DISTINCT = 1e-3
# Past this size, rounding makes the points near infinity seem fixed.
_ESCAPED = 1e7
# Towards a solution of multiplicity m, a step covers 1/m of the way.
_STEPS_LEFT = 30


@dataclass(frozen=True)
class FloatingCycles:
    """The cycles of one period of a map with two parameters.

    An array of cycles has a column for each: the states of its first point, of its second, and so
    on. An array of places has a column (a, b) for each. NumPy is slow along short rows.
    """

    model: Map
    period: int

    def _system(self, places: Array, condition: Condition | None = None) -> OrbitSystem:
        orbit = OrbitType(self.period)
        return orbit_system(self.model, orbit, condition, at=list(places), every_point=True)

    def random(self, count: int, chance: np.random.Generator) -> Array:
        """Guesses. Most have scattered points of either sign; the rest are near one point."""
        shape = (count, self.period * len(self.model.states))
        # From far out, Newton's method reaches large cycles as often as small ones.
        wide = chance.normal(size=shape) * 10 ** chance.uniform(-0.7, 1.7, (count, 1))
        level = np.tile(chance.permutation(scattered(self.model, 8 * count).T)[:count], self.period)
        is_wide = chance.random((count, 1)) < 0.6
        return np.where(is_wide, wide, level * chance.uniform(0.2, 1.8, shape)).T

    def solved(
        self,
        places: Array,
        guesses: Array,
        condition: Condition | None,
        steps: int,
        tolerance: float,
    ) -> Array:
        """The cycle that each guess leads to, or nan if it is none of exactly this period.

        A condition is one equation too many, so the steps are those of least squares. It holds on
        a curve, and there it makes a fold a regular solution.
        """
        found, active = np.full_like(guesses, np.nan), np.arange(guesses.shape[1])
        u, going = guesses, np.isfinite(guesses).all(axis=0)
        for _ in range(steps):
            if not going.any():
                break
            active, u = active[going], u.compress(going, axis=1)
            system, size = self._system(places.take(active, axis=1), condition), _size(u)
            residual = _stacked([system.residual(list(u))], len(active))[0]
            slopes = _stacked(system.jacobian(list(u)), len(active))
            if condition:
                # The multiplier of a long cycle changes far faster than its points do.
                weight = size / (1 + np.abs(slopes[-1]).max(axis=0) * size)
                residual[-1] *= weight
                slopes[-1] *= weight
            usable = np.isfinite(residual).all(axis=0) & (size < _ESCAPED)
            usable &= np.abs(slopes).max(axis=(0, 1)) * size < _ESCAPED**3
            step = _least_squares(np.where(usable, slopes, 0), residual)
            # The residual also vanishes on the way to infinity, or to a shorter cycle; but there
            # the step stays as long as the way that is left.
            doubt, spacing = _STEPS_LEFT * np.abs(step).max(axis=0), self._spacing(u, size)
            is_solved = usable & (np.abs(residual).max(axis=0) <= tolerance * size)
            is_shorter = spacing <= _DISTINCT * size
            is_found = is_solved & ~is_shorter & (doubt < spacing)
            found[:, active[is_found]] = u.compress(is_found, axis=1)
            u = u - step
            is_leaving = _size(u) > (1 + 1 / _STEPS_LEFT) * size
            going = usable & ~(is_found | (is_solved & (is_shorter | is_leaving)))
        return found

    def eigenvalues(self, places: Array, cycles: Array) -> Array:
        """For each cycle, a column with those of the Jacobian along it; infinite for no cycle."""
        matrices = _stacked(self._system(places).monodromy(list(cycles)), cycles.shape[1])
        usable = np.isfinite(matrices).all(axis=(0, 1)) & np.isfinite(cycles).all(axis=0)
        return np.where(usable, _eigenvalues(np.where(usable, matrices, 0)), np.inf)

    def _spacing(self, cycles: Array, size: Array) -> Array:
        """How far each cycle is from having a shorter period; at most its size."""
        spacing, states = size, len(self.model.states)
        for shorter in (k for k in range(1, self.period) if self.period % k == 0):
            gap = np.abs(np.roll(cycles, shorter * states, axis=0) - cycles).max(axis=0)
            spacing = np.minimum(spacing, gap)
        return spacing


def _size(cycles: Array) -> Array:
    # The floor is for cycles that shrink to the origin.
    return np.asarray(np.abs(cycles).max(axis=0) + 1e-3)


def _stacked(rows: Sequence[Sequence[Any]], count: int) -> Array:
    """A matrix of arrays as one array; an entry that is the same everywhere may be a number."""
    matrices = np.empty((len(rows), len(rows[0]), count))
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            matrices[i, j] = entry
    return matrices


def _eigenvalues(matrices: Array) -> Array:
    """By formula for one or two rows, which is many times quicker than LAPACK."""
    if len(matrices) != 2:
        return matrices[0] if len(matrices) == 1 else np.linalg.eigvals(matrices.T).T
    (a, b), (c, d) = matrices
    root = np.sqrt((a - d) ** 2 + 4 * b * c + 0j)
    return np.stack([(a + d + root) / 2, (a + d - root) / 2])


def _least_squares(slopes: Array, residual: Array) -> Array:
    normal = np.einsum("kin,kjn->ijn", slopes, slopes)
    target = np.einsum("kin,kn->in", slopes, residual)
    # A trace of damping keeps a singular matrix from stopping the whole batch.
    diagonal = np.einsum("iin->in", normal)
    diagonal += 1e-14 * diagonal + 1e-100
    if len(normal) <= 2:
        return np.array(times(inverse(list(normal)), list(target)))
    return np.ascontiguousarray(np.linalg.solve(normal.T, target.T[..., None])[..., 0].T)
