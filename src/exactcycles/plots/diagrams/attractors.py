"""Orbits that have settled on the attractors, for a row of parameters at once."""

import numpy as np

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

# Starts for each parameter, where there are no critical points to follow.
_STARTS_ON_A_LINE, _STARTS_IN_SPACE = 6, 16
# Underflow puts an orbit exactly on a repelling point such as 0; this much frees it.
_NUDGE = 1e-12
_REAL_ENOUGH = 1e-9
# The logarithm of a superstable orbit's slope must stay finite.
_TINY = 1e-300


class Swarm:
    """Many orbits at once. Orbit i belongs to the parameter t[owner[i]]."""

    def __init__(self, map: Map, t: Array, owner: Array, state: Array) -> None:
        self._model, self._t, self.owner = map, t, owner
        self._map, self._state = FloatingMap(map, [t[owner]]), list(state)
        self._tangent = [np.ones(len(owner))] * len(state)

    @property
    def x(self) -> Array:
        """The first state of each orbit."""
        return np.asarray(self._state[0])

    def step(self) -> None:
        """Apply the map once."""
        self._state = self._map.image(self._state)

    def stretch(self) -> Array:
        """The logarithm of the growth of a tangent vector in the coming step."""
        rows = self._map.jacobian(self._state)
        if len(rows) == 1:
            return np.asarray(np.log(np.abs(rows[0][0]) + _TINY))
        image = [sum(a * v for a, v in zip(row, self._tangent, strict=True)) for row in rows]
        length = np.sqrt(sum(v * v for v in image)) + _TINY
        self._tangent = [v / length for v in image]
        return np.asarray(np.log(length))

    def bounded(self, nudge: float = 0) -> "Swarm":
        """The orbits that doubles still hold, in real numbers if they all are real."""
        state = np.array(self._state)
        kept = (np.abs(state) < LARGEST).all(axis=0)
        state = state[:, kept] + nudge
        return Swarm(
            self._model, self._t, self.owner[kept], state if state.imag.any() else state.real
        )


def settled(map: Map, t: Array, steps: int) -> Swarm:
    """The orbits that are still bounded, and real, after `steps` steps."""
    with np.errstate(all="ignore"):
        if len(map.coefficients) < 3:
            each = _STARTS_ON_A_LINE if len(map.states) == 1 else _STARTS_IN_SPACE
            owner = np.repeat(np.arange(len(t)), each)
            early = _after(Swarm(map, t, owner, scattered(map, len(owner))), steps // 20)
            return _after(early.bounded(nudge=_NUDGE), steps)
        # Every attracting cycle attracts a critical point, but not always a real one (Fatou).
        starts = roots_of_each(derivative(coefficients_at(map, t)))
        repeated = np.triu(starts[:, :, None] == starts[:, None, :], 1).any(axis=2)
        owner, which = np.nonzero((starts.imag >= 0) & ~repeated)
        swarm = _after(Swarm(map, t, owner, starts[None, owner, which]), steps)
        real = np.abs(swarm.x.imag) <= _REAL_ENOUGH * np.abs(starts[swarm.owner]).max(axis=1)
        return Swarm(map, t, swarm.owner[real], swarm.x.real[None, real])


def _after(swarm: Swarm, steps: int) -> Swarm:
    # Most orbits that escape do so early, and are not carried further.
    for share in (0, 8, steps // 20, steps):
        for _ in range(share):
            swarm.step()
        swarm = swarm.bounded()
    return swarm
