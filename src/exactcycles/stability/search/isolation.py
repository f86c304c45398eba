"""An isolating neighbourhood for the last stretch of a branch, where no arc can follow it."""

from flint import arb

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.solving.linear import Vector
from exactcycles.solving.pruning.driver import branch_and_prune
from exactcycles.stability.search.contraction import Contraction
from exactcycles.stability.systems.reduced_system import ReducedSystem

# Odd sizes, so that no face goes through a round point.
_RADII = (0.00371, 0.0293, 0.113, 0.37)
_BUDGET, _SMALLEST = 20_000, 2.0**-24


def limit_points(system: ReducedSystem, last: Vector, end: arb) -> Interval | None:
    """Boxes that hold every limit of the branch through `last`, as the parameter tends to `end`.

    If no solution lies on the faces of a box around `last`, at any parameter on the way, the branch
    stays inside it. None if no such box is found, or the map may be undefined in it.
    """
    contraction, here = Contraction(system.equations), [Interval.of(x) for x in last]
    parameters = here[-1].hull(Interval.of(end))
    for radius in _RADII:
        sides = [x + Interval(-radius, radius) * max(float(x.magnitude), 1) for x in here[:-1]]
        box, faces = Interval.stack([*sides, parameters], (1,)), []
        for k, side in enumerate(sides):
            for place in (side.lo, side.hi):
                faces.append(Interval(box.lo.copy(), box.hi.copy()))
                faces[-1].lo[k] = faces[-1].hi[k] = place
        edges = system.functions([f for edge, _ in system.domain for f in edge.factors])
        if any(x.holds_zero.any() for x in edges.at(list(box))):
            return None
        left = branch_and_prune(
            Interval.join(faces), [contraction], budget=_BUDGET, smallest=_SMALLEST
        )
        if not left.unknown.count:
            there = Interval.stack([*sides, Interval.of(end)], (1,))
            return branch_and_prune(
                there, [contraction], budget=_BUDGET, smallest=_SMALLEST
            ).unknown
    return None
