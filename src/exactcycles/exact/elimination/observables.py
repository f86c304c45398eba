"""The characteristic polynomial, over all cycles of one period, of a matrix on them.

Traces in the ring of the orbits give the sums of powers of its roots. Those add up over the
shorter periods, so Möbius inversion leaves the formal period, and no root has to be extracted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import Any, Literal

from exactcycles.arithmetic.algebra.groebner import Budget, Schedule
from exactcycles.arithmetic.algebra.quotient_ring import RingElement
from exactcycles.arithmetic.algebra.small_matrices import (
    characteristic_coefficients,
    from_power_sums,
    second_compound,
)
from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.elimination.cycle_rings import CycleRing, StepRelations, along

Observable = Literal["jacobian", "trace", "pairs", "point"]
"""The Jacobian along a cycle, its trace, its second compound; or each point's first coordinate."""


@dataclass(frozen=True)
class Observed:
    """A monic polynomial, and what its computation found out."""

    coefficients: list[Any]
    """By rising power."""
    points: int
    """How many solutions the largest system has."""
    schedules: tuple[tuple[Schedule, ...], ...]


@dataclass(frozen=True)
class Observation:
    """What is asked of the orbits of one type, at any parameter in any field."""

    step: StepRelations
    orbits: OrbitType
    observable: Observable
    simple: bool = False
    """Count only simple solutions. That leaves out a curve of them."""

    def at(
        self,
        one: Any,
        parameters: Sequence[Any],
        budget: Budget,
        schedules: Sequence[Sequence[Schedule]] = (),
    ) -> Observed:
        """The polynomial at these parameters, following `schedules` if they are given.

        CurveOfCycles if the orbits are not isolated, and `simple` is not set.
        """
        period, last = self.orbits.period, self.orbits.preperiod
        terms = [
            (OrbitType(d, preperiod=tail), mobius(period // d) * (1 if tail == last else -1))
            for d in reversed(divisors(period))
            for tail in ((last, last - 1) if last else (0,))
            if mobius(period // d)
        ]
        simple_as, signs = self.orbits if self.simple else None, [sign for _, sign in terms]
        rings = [
            CycleRing(self.step, orbits, one, parameters, budget, simple_as, known)
            for (orbits, _), known in zip(terms, schedules or [()] * len(terms), strict=True)
        ]
        sizes = [len(cycles.ring.basis) for cycles in rings]
        repeats = 1 if self.observable == "point" else period
        degree = sum(map(mul, signs, sizes)) // repeats * self.matrix_size
        columns = [
            _power_sums(self._invariants(cycles), degree) if degree else [] for cycles in rings
        ]
        sums = [reduce(add, map(mul, row, signs)) / repeats for row in zip(*columns, strict=True)]
        budget.spend(degree * degree / 2)
        found = tuple(tuple(cycles.schedules) for cycles in rings)
        return Observed([*reversed(from_power_sums(sums)), one], sizes[0], found)

    @property
    def matrix_size(self) -> int:
        """How many roots each cycle or point gives."""
        states = self.step.states
        return {"jacobian": states, "pairs": states * (states - 1) // 2}.get(self.observable, 1)

    def _invariants(self, cycles: CycleRing) -> list[RingElement]:
        """The matrix's characteristic coefficients, where a shorter cycle is run several times."""
        if self.observable == "point":
            return [-cycles.coordinates()[0]]
        steps, laps = cycles.jacobians(), self.orbits.period // cycles.orbits.period
        if self.observable == "pairs":
            steps = [second_compound(step) for step in steps]
        around = along(steps * laps)
        if self.matrix_size > 2:
            return characteristic_coefficients(around)
        invariants = [-reduce(add, (row[k] for k, row in enumerate(around)))]
        if self.matrix_size == 2:
            # The determinants of single steps have few terms, unlike the entries of their product.
            invariants.append(reduce(mul, [second_compound(step)[0][0] for step in steps] * laps))
        return invariants


def _power_sums(invariants: list[RingElement], count: int) -> list[Any]:
    """The traces of the powers 1 to `count`, summed over the points, by Newton's identities."""
    latest: list[RingElement] = []
    sums = []
    for power in range(1, count + 1):
        terms = [c.times(earlier) for c, earlier in zip(invariants, latest, strict=False)]
        terms += [c * power for c in invariants[power - 1 : power]]
        latest = [-reduce(add, terms), *latest][: len(invariants)]
        sums.append(latest[0].trace())
    return sums
