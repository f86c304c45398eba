"""Orbits that have settled on the attractors, for a row of parameters at once.

In doubles an orbit can land exactly on a set that repels, and stay there: on x = y, on a fixed
point of 2x mod 1, or by underflow on x = 0. So noise is added to the last few bits, and a
state that underflows is put back just off 0.
"""

from random import Random

import numpy as np

from exactcycles.formulas.tree import ZERO, Expression, nodes, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import is_smooth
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
_REAL_ENOUGH = 1e-9
# A critical point may map onto a repelling point at every parameter, so the start is next to it.
_BESIDE = 1e-7
_NOISE, _NOISE_SHIFTS = 2.0**-48, 4096
# The least size of a state, and of a slope. From the early one, an orbit is soon repelled.
_TINY, _EARLY_TINY = 1e-300, 1e-12
# A state that has underflowed and then climbs through these sizes is back too soon: its true
# value fell further. So the orbit from there on is an artefact.
_CLIMBING = 1e-250, 1e-60
# A state that grows by this factor, and is still too small to see, has not settled.
_GROWTH, _UNSEEN = 10, 1e-6
# Steps between checks for underflow. A prime is out of step with most short cycles.
_CHECK_EVERY = 7


class Swarm:
    """Many orbits at once. Orbit i belongs to the parameter t[owner[i]]."""

    def __init__(self, map: Map, t: Array, owner: Array, state: Array) -> None:
        self._model, self._t, self.owner, self._state = map, t, owner, list(state)
        self.underflowed = np.zeros(len(t), bool)
        """For each parameter, whether an orbit was dropped because doubles cannot follow it."""
        self._steps, self._has_sunk = 0, np.zeros(state.shape, bool)
        self._tangent: list[Array] = []
        # From a plateau, as of max(0, ...), orbits truly land on one point, repelling or not.
        plateaus = _plateaus(map)
        self._lands_exactly, self._is_noisy = bool(plateaus), plateaus <= {ZERO}
        # A linear piece may shift bits out at every step; a smooth map rounds new ones in.
        self._shifts_bits = bool(map.moduli) or not is_smooth(map)
        # The noise only shrinks, so that it takes no orbit out of a domain such as [0, 1].
        self._noise = 1 - _NOISE * np.random.default_rng(0).random(len(owner) + _NOISE_SHIFTS)
        self._chance = Random(0)
        self.keep()

    @property
    def x(self) -> Array:
        """The first state of each orbit."""
        return np.asarray(self._state[0])

    def step(self, is_early: bool = False) -> None:
        """Apply the map once. Early on, no state is let far down towards 0."""
        self._state = self._map.image(self._state)
        self._steps += 1
        is_checked = self._steps % _CHECK_EVERY == 0
        if self._is_noisy and (is_checked or self._shifts_bits):
            shifts = self._chance.sample(range(_NOISE_SHIFTS), len(self._state))
            pairs = zip(self._state, shifts, strict=True)
            self._state = [x * self._noise[k : k + len(x)] for x, k in pairs]
        if is_checked:
            self._check_underflow(is_early)

    def _check_underflow(self, is_early: bool) -> None:
        floor = _EARLY_TINY if is_early else _TINY
        if not (self._has_sunk.any() or any((np.abs(x) < floor).any() for x in self._state)):
            return
        state = np.array(self._state)
        sizes = np.abs(state)
        lost = (self._has_sunk & (sizes > _CLIMBING[0]) & (sizes < _CLIMBING[1])).any(axis=0)
        self.underflowed[self.owner[lost]] = True
        small = sizes < floor
        if not is_early:
            if self._lands_exactly:
                small &= sizes > 0
            self._has_sunk |= small
        state[small] = np.copysign(floor, state[small].real)
        state[:, lost] = np.nan
        self._state = list(state)

    def drop_invaded(self, steps: int) -> None:
        """Watch so many steps, and drop the orbits in which a state near 0 is on its way up.

        They are passing a saddle. They stay if their parameter has no other orbit.
        """
        before = np.abs(self._state)
        for _ in range(steps):
            self.step()
        after = np.abs(self._state)
        is_growing = (before > _CLIMBING[0]) & (after > _GROWTH * before) & (after < _UNSEEN)
        passing = is_growing.any(axis=0)
        others = ~passing & (after < LARGEST).all(axis=0)
        self.keep(~(passing & np.isin(self.owner, self.owner[others])))

    def stretch(self) -> Array:
        """The logarithm of the growth of a tangent vector in the coming step."""
        rows = self._map.jacobian(self._state)
        if len(rows) == 1:
            return np.asarray(np.log(np.abs(rows[0][0]) + _TINY))
        image = [sum(a * v for a, v in zip(row, self._tangent, strict=True)) for row in rows]
        length = np.sqrt(sum(v * v for v in image)) + _TINY
        self._tangent = [v / length for v in image]
        return np.asarray(np.log(length))

    def keep(self, wanted: Array | bool = True, as_real: bool = False) -> None:
        """Keep the wanted orbits that doubles still hold, in real numbers if they all are real."""
        state = np.array(self._state)
        kept = wanted & (np.abs(state) < LARGEST).all(axis=0)
        state = state.compress(kept, axis=1)
        self._state = list(state if state.imag.any() and not as_real else state.real)
        self.owner, self._has_sunk = self.owner[kept], self._has_sunk.compress(kept, axis=1)
        self._map = FloatingMap(self._model, [self._t[self.owner]])
        # Unequal parts, or on x = y the vector would never turn away from that line.
        self._tangent = [np.full(len(self.owner), np.pi**-k) for k in range(len(state))]


def _plateaus(map: Map) -> set[Expression]:
    """The branches of min, max and cases that hold no state."""
    branching = (n for n in nodes(map.components) if n.operation in ("min", "max", "case"))
    branches = (branch for node in branching for branch in node.operands[-2:])
    return {branch for branch in branches if symbols_in(branch).isdisjoint(map.states)}


def settled(map: Map, t: Array, steps: int) -> Swarm:
    """The orbits that are still bounded, and real, after `steps` steps."""
    with np.errstate(all="ignore"):
        if len(map.coefficients) < 3:
            each = _STARTS_ON_A_LINE if len(map.states) == 1 else _STARTS_IN_SPACE
            owner = np.repeat(np.arange(len(t)), each)
            swarm = Swarm(map, t, owner, scattered(map, len(owner)))
            _run(swarm, steps // 5, is_early=True)
            _run(swarm, steps - steps // 5)
            swarm.drop_invaded(steps // 20)
            return swarm
        # Every attracting cycle attracts a critical point, but not always a real one (Fatou).
        starts = roots_of_each(derivative(coefficients_at(map, t)))
        repeated = np.triu(starts[:, :, None] == starts[:, None, :], 1).any(axis=2)
        owner, which = np.nonzero((starts.imag >= 0) & ~repeated)
        # In units of the gap between critical points, which is 0 if there is only one.
        spread = np.abs(starts - starts[:, :1]).max(axis=1)
        swarm = Swarm(map, t, owner, starts[None, owner, which] + _BESIDE * spread[owner])
        _run(swarm, steps)
        sizes = np.abs(starts[swarm.owner]).max(axis=1)
        swarm.keep(np.abs(swarm.x.imag) <= _REAL_ENOUGH * sizes, as_real=True)
        return swarm


def _run(swarm: Swarm, steps: int, is_early: bool = False) -> None:
    # Most orbits that escape do so early, and are not carried further.
    for share in (8, steps // 20, steps):
        for _ in range(share):
            swarm.step(is_early)
        swarm.keep()
