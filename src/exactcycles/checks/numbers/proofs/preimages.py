"""A point that reaches a cycle after exactly so many steps."""

from flint import arb, ctx

from exactcycles.checks.numbers.proofs.cycles import apart, images_of
from exactcycles.checks.numbers.proofs.evaluation import Vector, run, size
from exactcycles.checks.numbers.proofs.margins import determinant
from exactcycles.checks.numbers.proofs.pieces import steps_over
from exactcycles.checks.numbers.proofs.shooting import (
    EnclosedCycle,
    around,
    cramer,
    jacobians_over,
    require_smooth,
    without,
)
from exactcycles.checks.numbers.proofs.systems import plain
from exactcycles.errors import ProofError

_NEWTON_STEPS = 40


def preimage(cycle: EnclosedCycle, box: Vector, steps: int) -> Vector | None:
    """The point near a box that lands on the cycle; None if it is proved that none in the box does.

    Each step back is an interval Newton step. The last point before the cycle differs from the
    cycle's own, so no earlier one is on it.
    """
    model, t = cycle.system.model, cycle.t
    boxes = images_of(model, [box], t, steps)
    hits = [k for k, x in enumerate(cycle.points) if not _differ(apart(model, x, boxes[-1]))]
    if not hits:
        return None
    if hits[1:]:
        raise ProofError("its digits do not tell where it lands")
    points = [cycle.points[hits[0]]]
    for near in boxes[-2::-1]:
        points.append(_step_back(cycle, [x.mid() for x in near], points[-1]))
    if not _differ(apart(model, points[1], cycle.points[hits[0] - 1])):
        raise ProofError("it is not shown to land no sooner")
    return points[-1]


def _differ(gaps: Vector) -> bool:
    return any(abs(gap) > 0 for gap in gaps)


def _step_back(cycle: EnclosedCycle, x: Vector, image: Vector) -> Vector:
    model, names, t = cycle.system.model, cycle.system.names, cycle.t
    radius = arb(2) ** -(ctx.prec // 3)
    for _ in range(_NEWTON_STEPS):
        box = [around(a, radius) for a in x]
        step, *others = steps_over(model, box, t, image)
        require_smooth(plain(model, [step]), [box], t)
        rows = without(jacobians_over([step.image], names, [box], t)[0], len(x))
        misses = [a - b for a, b in zip(run(step.image, names, [*x, t]), image, strict=True)]
        errors = [numerator / determinant(rows) for numerator in cramer(rows, misses)]
        found = [a + e for a, e in zip(x, errors, strict=True)]
        if size(errors) < radius and not others:
            return found
        x = [a.mid() for a in found]
    raise ProofError("a point on its way is critical, or on a border")
