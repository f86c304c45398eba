"""More digits for settled solutions, many at a time: residuals in balls, corrections in doubles.

With q a bound on the norm of I - C J over a box that holds the solution x and the point m,
x - (m - C F(m)) = (I - C J)(x - m), whose norm is at most q |C F(m)| / (1 - q).
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.intervals.interval import (
    LARGEST,
    Array,
    Interval,
    above,
    below,
    quietly,
)
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import Shooting, growth_bits
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.cycles.search.settling import surroundings
from exactcycles.errors import ComputationError
from exactcycles.solving.linear import Matrix, rows_of
from exactcycles.solving.pruning.krawczyk import Preconditioner

_BATCH, _BATCH_ENTRIES = 256, 1 << 21
# One accuracy serves both the signs that decide stability and the default 15 decimals.
_LEAST_BITS = 120
# Each step gains the same number of bits; past this many, Newton's doubling is quicker.
_MOST_BITS = 600


class _BallArrays:
    def constant(self, value: Fraction) -> arb:
        """A ball around a rational, which NumPy spreads over an array."""
        return BALLS.constant(value)

    def function(self, name: str) -> Callable[..., Number]:
        """The function of balls, on each element."""
        function = BALLS.function(name)

        def on_each(*operands: Number) -> Number:
            if name == "power" and operands[1] == 2:
                return operands[0] * operands[0]
            return np.frompyfunc(function, len(operands), 1)(*operands)

        return function if name == "pi" else on_each


class _BallArray(np.ndarray[Any, Any]):
    """An array of balls, so that the interpreter walks a formula once for a whole batch."""

    kind = _BallArrays()


def _balls(*arrays: Array) -> Array:
    return np.asarray(np.frompyfunc(arb, len(arrays), 1)(*arrays)).view(_BallArray)


def cycles_in(instance: Instance, search: OrbitSearch, solutions: Interval) -> list[Cycle]:
    """A cycle for each settled solution. Digits are computed when they are first asked for."""
    cycles, size = [], max(min(_BATCH, _BATCH_ENTRIES // len(solutions) ** 2), 1)
    for start in range(0, solutions.count, size):
        batch = _Batch(instance, search, solutions[:, start : start + size])
        for k, turns in enumerate(batch.turns.T.tolist()):
            orbit, jacobian = partial(batch.orbit, k), partial(batch.monodromy, k)
            cycles.append(
                Cycle(
                    instance,
                    search.wrapped(turns),
                    True,
                    orbit,
                    jacobian=jacobian,
                    enclosure=partial(batch.enclosure, k),
                )
            )
    return cycles


class _Batch:
    def __init__(self, instance: Instance, search: OrbitSearch, solutions: Interval) -> None:
        self._instance, self._search, self._solutions = instance, search, solutions
        self.turns = solutions.lo[search.rows :].astype(int).astype(object)
        self._shooting: dict[int, Shooting] = {}

    @cached_property
    def _growth(self) -> int:
        """About how many bits the Jacobian along an orbit loses."""
        system = self._search.system(list(self._solutions[self._search.rows :]))
        entries = system.monodromy(list(self._solutions[: self._search.rows]))
        loss = max(np.max(entry.width) for row in entries for entry in row) * 2.0**44
        return ceil(log2(min(max(loss, 1.0), 1e300)))

    def enclosure(self, k: int) -> Matrix:
        """The box of solution k, in balls."""
        box = self._solutions[: self._search.rows, k]
        balls = list(map(arb, box.mid.tolist(), box.radius(box.mid).tolist()))
        return rows_of(balls, self._instance.size)

    def orbit(self, k: int, bits: int) -> Matrix:
        """The points of solution k."""
        size = self._instance.size
        if bits <= _MOST_BITS:
            points: Matrix = (
                _polished(self, max(bits, _LEAST_BITS))[0][k].reshape(-1, size).tolist()
            )
            return points
        if k not in self._shooting:
            guard = 3 * growth_bits(self._instance, self.orbit(k, _LEAST_BITS)) + 128
            orbit_type = self._search.wrapped(self.turns[:, k].tolist())
            system = self._instance.system(orbit_type, guard_bits=guard)
            first = _polished(self, 256 * ceil(guard / 128))[0][k][:size]
            self._shooting[k] = Shooting(system, list(first))
        return self._shooting[k](bits)

    def monodromy(self, k: int, bits: int) -> Matrix:
        """The Jacobian along the cycle of solution k."""
        if bits <= _MOST_BITS:
            entries: Matrix = _polished(self, max(bits, _LEAST_BITS))[1][k].tolist()
            return entries
        system = self._search.system(self.turns[:, k].tolist())
        return system.monodromy([x for point in self.orbit(k, bits) for x in point])

    @quietly
    def polish(self, bits: int) -> tuple[Array, Array]:
        """For each solution, its states and its Jacobian in balls."""
        search, goal = self._search, bits + self._growth - 24
        linear = Preconditioner(search, surroundings(self._solutions))
        q, room = linear.contraction(), self._solutions.width.max(axis=0) + 2.0**-201
        gain = above(q / below(1 - q))
        system, have = search.system(list(self.turns)), -ceil(log2(LARGEST))
        scale = max(ceil(log2(self._solutions.magnitude.max() + 1)), 0)
        with working_precision(goal + scale + self._growth + 64):
            centre = _balls(self._solutions.mid[: search.rows])
            while have < goal:
                # Doubles cannot hold a very small residual, so it is scaled by a power of 2.
                shift = have if have > 200 else 0
                residual = np.array(system.residual(list(centre)))
                residual = residual * arb(2) ** shift if shift else residual
                blur = above(np.array([float(total.rad()) for total in residual.sum(axis=0)]))
                middle = residual.astype(float)
                step = linear.times(Interval(below(middle), above(middle)) + Interval(-blur, blur))
                change = step.mid
                error = above(gain * step.magnitude.max(axis=0))
                error = above(error + step.radius(change).max(axis=0))
                before, have = have, shift - ceil(np.log2(np.fmin(abs(error).max(), LARGEST)))
                # The next centre has to lie in the box over which q is a bound.
                if not (
                    (q < 0.5).all() and (np.ldexp(error, -shift) <= room).all() and have > before
                ):
                    raise ComputationError(
                        "A cycle could not be enclosed to the accuracy asked for."
                    )
                centre = centre - (_balls(change) * arb(2) ** -shift if shift else _balls(change))
            states = centre + _balls(0, error) * arb(2) ** -shift
            entries = [[x + 0 * states[0] for x in row] for row in system.monodromy(list(states))]
        return np.array(states.T), np.array(entries).transpose(2, 0, 1)


# Records are made batch after batch, so only the last few are kept.
_polished = lru_cache(maxsize=4)(_Batch.polish)
