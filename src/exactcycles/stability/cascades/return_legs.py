"""A newborn cycle followed to its first event by its return map, in time linear in its period.

This is `branches.following` for the usual case alone: an end on the unit circle, on smooth arcs.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import prod

from flint import arb

from exactcycles.arithmetic.balls import magnitude, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import Condition, critical_factors, passes_through
from exactcycles.equations.cycle_curve import SUPERSTABLE, CycleCurve, SlantedCurve
from exactcycles.equations.margins import margins_of
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.solving.arcs import Arc
from exactcycles.solving.boxes import holds
from exactcycles.solving.chains import size_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.events import Boundary
from exactcycles.stability.branches.slanted_chain import Link, SlantedChain, watched
from exactcycles.stability.branches.zeros import crossings
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_where, turned
from exactcycles.stability.cascades.doubling import Newborn

# A cycle that is still stable this many times further out than it began is given up.
_FAR = 2**40


@dataclass(frozen=True)
class ReturnLeg:
    """The stable cycles from a birth on."""

    curve: CycleCurve
    links: tuple[Link, ...]
    bits: int
    last: Vector
    """Balls around the last cycle that the chain went on from."""
    end: tuple[Boundary, CyclePoint] | None = None
    """None if the chain has stalled."""

    def holds(self, balls: Vector) -> bool:
        """Whether a cycle in these tight balls is proved to be on the leg."""
        with working_precision(self.bits):
            is_on_curve = any(_is_on(link.arc, balls) for link in self.links)
            return is_on_curve and _is_stable(self.curve, balls)

    @property
    def is_never_superstable(self) -> bool:
        """Whether the multiplier or the trace is proved to be nowhere 0."""
        with working_precision(self.bits):
            return not any(map(_may_be_superstable, self.links))

    def superstable(self) -> CyclePoint | None:
        """The last point that is found at which the multiplier or the trace is 0."""
        with working_precision(self.bits):
            links = list(filter(_may_be_superstable, self.links[::-1]))
            # One at which the test changes its sign comes before one at which it only touches 0.
            for link in sorted(links, key=lambda link: prod(link.signs(SUPERSTABLE).values()) >= 0):
                for condition, steps, guess in self._trials(_near_zero(link, SUPERSTABLE)):
                    with suppress(ProofError):
                        kind = turned(self.curve.orbit_type, steps)
                        point = point_where(self.curve.model, kind, condition, guess).turned(-steps)
                        if self.holds(point.balls(self.bits // 2)):
                            return point
        return None

    def _trials(self, u: Vector) -> list[tuple[Condition, int, Vector]]:
        """On the line: for each factor of f', that it is 0 at the point where it is least."""
        model = self.curve.model
        if len(model.states) > 1 or not (factors := critical_factors(model)):
            return [(self.curve.condition(SUPERSTABLE), 0, u)]
        points = orbit_system(model, self.curve.orbit_type).orbit(u)[:-1]
        evaluate = Program(factors, model.states, model.parameters).bound(BALLS, u[1:])
        sizes = zip(*([x.abs_upper() for x in evaluate(point)] for point in points), strict=True)
        nearest = [min(zip(column, range(len(points)), strict=True)) for column in sizes]
        ranked = sorted(zip(nearest, range(len(factors)), strict=True))
        return [(passes_through(factors[i]), k, [points[k], u[1]]) for (_, k), i in ranked]


def bits_for_step(step: float) -> int:
    """A precision that suits arcs of about this length, and some that are far shorter."""
    return 192 + 64 * (max(-magnitude(arb(step)) - 16, 0) // 24)


def follow_newborn(child: Newborn) -> ReturnLeg | None:
    """Away from its parent; None unless it is proved stable."""
    curve, links = CycleCurve(child.point.model, child.point.orbit_type), list[Link]()
    with working_precision(bits := bits_for_step(child.step)):
        last = child.point.balls(bits // 2)
        if not _is_stable(curve, last):
            return None
        signs, far = [1] * min(len(last), len(Boundary)), _FAR * (1 + size_of(last))
        with suppress(ProofError):
            chain = SlantedChain(curve, curve.at(last), child.direction, child.step, child.gauges)
            while chain.goes_on() and size_of(last) < far:
                arc, side, ends = chain.attempt(), chain.side, dict[int, CyclePoint]()
                try:
                    if arc is None:
                        raise ProofError("An arc is too long.")
                    link = watched(arc)
                    found = crossings(link, signs, side, partial(_zero_on, link, bits, ends))
                except ProofError:
                    chain.retreat()
                    continue
                links.append(link)
                if found:
                    (test,) = found[0].tests
                    return ReturnLeg(curve, tuple(links), bits, last, (Boundary(test), ends[test]))
                chain.advance(arc, side)
                last = arc.curve.axes.placed(arc.face(side, 1 / 4))
    return ReturnLeg(curve, tuple(links), bits, last)


def _is_stable(curve: CycleCurve, balls: Vector) -> bool:
    return all(margin > 0 for margin in margins_of(curve.at(balls).monodromy).every)


def _is_on(arc: Arc[SlantedCurve], balls: Vector) -> bool:
    return holds(arc.box, arc.curve.axes.coordinates(balls))


def _may_be_superstable(link: Link) -> bool:
    if link.sign(SUPERSTABLE):
        return False
    return not (link.is_monotone(SUPERSTABLE) and prod(link.signs(SUPERSTABLE).values()) > 0)


def _near_zero(link: Link, test: int) -> Vector:
    return link.arc.curve.axes.placed(link.guess_zero(test))


def _zero_on(link: Link, bits: int, found: dict[int, CyclePoint], test: int) -> Vector:
    curve = link.arc.curve.curve
    guess = _near_zero(link, test)
    found[test] = point_where(curve.model, curve.orbit_type, curve.condition(test), guess)
    if not _is_on(link.arc, balls := found[test].balls(bits // 2)):
        raise ProofError("Newton's method left the arc.")
    return link.arc.curve.axes.coordinates(balls)
