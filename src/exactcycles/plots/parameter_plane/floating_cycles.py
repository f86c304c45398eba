"""Real cycles at many points of the parameter plane at once, in doubles. Nothing is proved."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from exactcycles.equations.conditions import Condition
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array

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

    An array of cycles has a row for each: the states of its first point, of its second, and so on.
    An array of places has a row (a, b) for each.
    """

    model: Map
    period: int

    def _system(self, places: Array, condition: Condition | None = None) -> OrbitSystem:
        orbit = OrbitType(self.period)
        return orbit_system(self.model, orbit, condition, at=list(places.T), every_point=True)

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
        cycles, found = guesses.copy(), np.full_like(guesses, np.nan)
        active = np.flatnonzero(np.isfinite(guesses).all(axis=1))
        for _ in range(steps):
            if not len(active):
                break
            system, u = self._system(places[active], condition), cycles[active]
            residual = _stacked(system.residual(list(u.T)), len(u))
            slopes = _matrices(system.jacobian(list(u.T)), len(u))
            if condition:
                # The multiplier of a long cycle changes far faster than its points do.
                weight = 1 + np.abs(slopes[:, -1]).max(axis=1) * _size(u)
                residual[:, -1] *= _size(u) / weight
                slopes[:, -1] *= (_size(u) / weight)[:, None]
            usable = np.isfinite(residual).all(axis=1) & (_size(u) < _ESCAPED)
            usable &= np.abs(slopes).max(axis=(1, 2)) * _size(u) < _ESCAPED**3
            active, u, residual = active[usable], u[usable], residual[usable]
            step = _least_squares(slopes[usable], residual)
            # The residual also vanishes on the way to infinity, or to a shorter cycle; but there
            # the step stays as long as the way that is left.
            doubt, spacing = _STEPS_LEFT * np.abs(step).max(axis=1), self._spacing(u)
            is_solved = np.abs(residual).max(axis=1) <= tolerance * _size(u)
            is_shorter = spacing <= _DISTINCT * _size(u)
            is_found = is_solved & ~is_shorter & (doubt < spacing)
            found[active[is_found]] = u[is_found]
            cycles[active] -= step
            is_leaving = _size(cycles[active]) > (1 + 1 / _STEPS_LEFT) * _size(u)
            active = active[~(is_found | (is_solved & (is_shorter | is_leaving)))]
        return found

    def eigenvalues(self, places: Array, cycles: Array) -> Array:
        """For each cycle, those of the Jacobian along it; infinite where there is no cycle."""
        matrices = _matrices(self._system(places).monodromy(list(cycles.T)), len(cycles))
        usable = np.isfinite(matrices).all(axis=(1, 2)) & np.isfinite(cycles).all(axis=1)
        values = np.full(matrices.shape[:2], np.inf, complex)
        values[usable] = _eigenvalues(matrices[usable])
        return values

    def _spacing(self, cycles: Array) -> Array:
        """How far each cycle is from having a shorter period; at most its size."""
        spacing, size = _size(cycles), len(self.model.states)
        for shorter in (k for k in range(1, self.period) if self.period % k == 0):
            gap = np.abs(np.roll(cycles, shorter * size, axis=1) - cycles).max(axis=1)
            spacing = np.minimum(spacing, gap)
        return spacing


def _size(cycles: Array) -> Array:
    # The floor is for cycles that shrink to the origin.
    return np.asarray(np.abs(cycles).max(axis=1) + 1e-3)


def _stacked(entries: Sequence[Any], count: int) -> Array:
    """Entries as columns; one that is the same everywhere may be a single number."""
    columns = np.empty((len(entries), count))
    for column, entry in zip(columns, entries, strict=True):
        column[:] = entry
    return columns.T


def _matrices(rows: Sequence[Sequence[Any]], count: int) -> Array:
    shape = len(rows), len(rows[0])
    return _stacked([entry for row in rows for entry in row], count).reshape(count, *shape)


def _eigenvalues(matrices: Array) -> Array:
    """By formula for one or two rows, which is many times quicker than LAPACK."""
    if matrices.shape[1] != 2:
        return matrices[:, 0] if matrices.shape[1] == 1 else np.linalg.eigvals(matrices)
    a, b, c, d = matrices.reshape(-1, 4).T
    root = np.sqrt((a - d) ** 2 + 4 * b * c + 0j)
    return np.stack([(a + d + root) / 2, (a + d - root) / 2], axis=1)


def _least_squares(slopes: Array, residual: Array) -> Array:
    transposed = slopes.transpose(0, 2, 1)
    normal = transposed @ slopes
    # A trace of damping keeps a singular matrix from stopping the whole batch.
    diagonal = np.einsum("kii->ki", normal)
    diagonal += 1e-14 * diagonal + 1e-100
    return np.asarray(np.linalg.solve(normal, transposed @ residual[..., None])[..., 0])
