"""Long steps along a branch by its return map, where the system's own arcs are very short.

A system's Jacobian is enclosed entry by entry, so what cancels along the cycle is lost, and a
nearly neutral cycle gets tiny arcs. The return map is enclosed to second order, in slanted axes. A
stride only ever covers a stretch on which nothing happens, and the system goes on from its end.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from exactcycles.equations.cycle_curve import CycleCurve, SlantedCurve
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.pieces import is_smooth
from exactcycles.solving.arcs import Arc
from exactcycles.solving.boxes import holds, middle_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.seeds import Seed
from exactcycles.stability.branches.segments import Division, Segment
from exactcycles.stability.branches.slanted_chain import SlantedChain, watched
from exactcycles.stability.systems.reduced_system import ReducedSystem, Tests

_MOST_TRIES = 150
# So much more narrowly than the next arc would need it, the last point is enclosed.
_FINE = 2.0**24


@dataclass(frozen=True)
class Stride(Segment):
    """An arc of the return map, on which the cycle is stable and not superstable."""

    system: ReducedSystem
    arc: Arc[SlantedCurve]

    @cached_property
    def _reach(self) -> Vector:
        return self.arc.curve.axes.placed(self.arc.reach)

    @property
    def parameters(self) -> arb:
        """A ball around its parameters."""
        ball: arb = self._reach[-1]
        return ball

    def _unknowns(self, first: Vector) -> Vector:
        points = orbit_system(self.system.model, OrbitType(self.system.period)).points(first)[:-1]
        return self.system.unknowns([*(x for point in points for x in point), first[-1]])

    def enclosure(self, parameters: arb) -> Vector:
        """The orbit of the whole arc."""
        return self._unknowns(self._reach)

    def holds(self, u: Vector) -> bool:
        """Its first point decides."""
        first = [*self.system.cycle(u)[: self.system.size], u[-1]]
        return holds(self.arc.box, self.arc.curve.axes.coordinates(first))

    def guesses(self, parameter: arb) -> Iterator[Vector]:
        """Points along the arc."""
        return map(self.guess, (0, -0.7, 0.7))

    def guess(self, share: float) -> Vector:
        """The cycle this share of the way along, from -1 to 1."""
        return self._unknowns(
            self.arc.curve.axes.placed(self.arc.point(self.arc.place(share), _FINE))
        )

    def divided(self, tests: Tests) -> Division:
        """Never: it is known to be one stable stretch, but not by the signs of these tests."""
        raise ProofError("A stride is not divided.")


def strides(
    start: Seed, way: int, goes_on: Callable[[Vector], bool]
) -> tuple[list[Stride], Seed] | None:
    """From a stable cycle as far as nothing happens, and a cycle on the last one; or None."""
    system, found = start.system, list[Stride]()
    if system.model.moduli or not is_smooth(system.model) or not system.places:
        return None
    curve, share = CycleCurve(system.model, OrbitType(system.period)), 0.0
    with suppress(ProofError):
        first: Vector = [*start.cycle[: system.size], start.u[-1]]
        chain, refusals = SlantedChain(curve, curve.at(first), way, 2.0**-6, ()), 0
        while chain.goes_on() and chain.tries < _MOST_TRIES and refusals < 3 and goes_on(first):
            arc, side = chain.attempt(), chain.side
            link = watched(arc) if arc else None
            tests = range(len(link.whole) - (system.size > 2)) if link else ()
            if not (arc and link and all(map(link.sign, tests))):
                # A test that changes its sign is for the system to place.
                refusals += bool(
                    link and any(link.on_face(k, -1) * link.on_face(k, 1) < 0 for k in tests)
                )
                chain.retreat()
                continue
            found.append(Stride(system, arc))
            chain.advance(arc, side)
            first, share = arc.curve.axes.origin, 0.9 * side
    with suppress(ProofError):
        if found:
            guess = found[-1].guess(share)
            seed = Seed.near(system, guess, middle_of(guess[-1]))
            if found[-1].holds(seed.u) and seed.is_stable and way * (seed.u[-1] - start.u[-1]) > 0:
                return found, seed
    return None
