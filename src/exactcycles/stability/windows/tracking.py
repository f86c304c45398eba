"""Carry a stable cycle from one parameter to another, with proof that it stays one stable cycle.

Each step is Krawczyk's test with the parameter an interval and every point an unknown.
(Shooting from one point, as roots/newton.py does, would let the steps be only about 1e-7 long.)
"""

from collections.abc import Sequence

from flint import arb, arb_mat, ctx, fmpq

from exactcycles.arithmetic.balls import working_precision
from exactcycles.cycles.cycle import Cycle
from exactcycles.cycles.recurrence import Rule, rule_by_parameter, rule_over
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map

_MAX_STEPS = 10_000
_TIGHTENINGS = 4


def tracking_bits(*parameters: fmpq) -> int:
    return 96 + 3 * max(parameter.height_bits() for parameter in parameters)


def carried(model: Map, cycle: Cycle, target: fmpq) -> list[arb]:
    """Balls around the cycle's points at `target`."""
    here = cycle.recurrence.parameter
    bits = tracking_bits(here, target)
    points, step, grow = list(cycle.points(bits)), target - here, True
    with working_precision(bits):
        for _ in range(_MAX_STEPS):
            if here == target:
                return points
            there = here + step if abs(step) < abs(target - here) else target
            box = enclosed_over(model, points, arb(here).union(arb(there)))
            if box is None:
                step, grow = step / 2, False
                continue
            rule = rule_over(model, arb(there))
            box = _tightened(rule, box)
            points, here, step = box, there, step * 2 if grow else step
            grow = True
    raise ComputationError(
        f"A stable cycle could not be followed past the parameter {float(here):.12g}."
    )


def enclosed_over(model: Map, points: Sequence[arb], parameters: arb) -> list[arb] | None:
    """Balls around the cycle for all these parameters, given `points` at one of them.

    None unless the cycle is proved unique in a box around `points`, and stable throughout.
    """
    rule, rates = rule_over(model, parameters), rule_by_parameter(model, parameters)
    middle, centre = rule_over(model, parameters.mid()), [x.mid() for x in points]
    inverse = arb_mat(middle.defect_jacobian(centre)).inv(nonstop=True).mid()
    # The inverse is applied before the interval, so that its large entries can cancel.
    speed = inverse * arb_mat(
        [[rates.f(x) + rates.b * centre[k - 1]] for k, x in enumerate(centre)]
    )
    drift = inverse * arb_mat(middle.defects(centre)) + speed * (parameters - parameters.mid())
    sizes = [abs(d).upper() + x.rad() for d, x in zip(drift.entries(), points, strict=True)]
    floor = max(sizes) / 16 + arb(2) ** -ctx.prec
    offsets = [arb(0, (2 * size + floor).upper()) for size in sizes]
    box = [x + offset for x, offset in zip(centre, offsets, strict=True)]
    column = arb_mat([[offset] for offset in offsets])
    # Krawczyk's operator, less the centre.
    spread = inverse * arb_mat(rule.defect_jacobian(box)) - arb_mat(len(box), len(box), 1)
    moves = (-drift - spread * column).entries()
    if not all(outer.contains_interior(move) for outer, move in zip(offsets, moves, strict=True)):
        return None
    image = [x + move for x, move in zip(centre, moves, strict=True)]
    determinant = arb(1)
    for _ in points:
        determinant *= -rule.b
    return image if determinant < 1 and abs(rule.trace(image)) < 1 + determinant else None


def _tightened(rule: Rule, box: list[arb]) -> list[arb]:
    """Interval Newton steps at one parameter, each of which keeps the cycle that the box holds."""
    for _ in range(_TIGHTENINGS):
        centre = [x.mid() for x in box]
        jacobian, defects = arb_mat(rule.defect_jacobian(box)), arb_mat(rule.defects(centre))
        steps = jacobian.solve(defects, nonstop=True, algorithm="precond").entries()
        if all(step.is_finite() for step in steps):
            box = [x.intersection(m - step) for x, m, step in zip(box, centre, steps, strict=True)]
    return box
