"""Carry a stable cycle from one parameter to another, with proof that it stays one stable cycle.

Each step is an interval Newton test with the parameter an interval and every point an unknown.
(Shooting from one point, as roots/newton.py does, would let the steps be only about 1e-7 long.)
"""

from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from exactcycles.balls import working_precision
from exactcycles.dynamics.cycle import Cycle
from exactcycles.dynamics.recurrence import Rule, rule_over
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map

_MAX_STEPS = 20_000
_TIGHTENINGS = 4


def tracking_bits(*parameters: fmpq) -> int:
    return 96 + 3 * max(parameter.height_bits() for parameter in parameters)


def carried(model: Map, cycle: Cycle, target: fmpq) -> list[arb]:
    """Balls around the cycle's points at `target`."""
    here = cycle.recurrence.parameter
    bits = tracking_bits(here, target)
    points, step = list(cycle.points(bits)), target - here
    with working_precision(bits):
        for _ in range(_MAX_STEPS):
            if here == target:
                return points
            there = here + step if abs(step) < abs(target - here) else target
            box = enclosed_over(model, points, arb(here).union(arb(there)))
            if box is None:
                step /= 2
                continue
            rule = rule_over(model, arb(there))
            for _ in range(_TIGHTENINGS):
                box = _newton(rule, box)
            points, here, step = box, there, step * 2
    raise ComputationError(
        f"A stable cycle could not be followed past the parameter {float(here):.12g}."
    )


def enclosed_over(model: Map, points: Sequence[arb], parameters: arb) -> list[arb] | None:
    """Balls around the cycle for all these parameters, given `points` at one of them.

    None unless the cycle is proved unique in a box around `points`, and stable throughout.
    """
    rule, centre = rule_over(model, parameters), [x.mid() for x in points]
    rough = _newton(rule, centre)
    floor = max(x.rad() for x in rough) / 16
    box = [
        arb(x.mid(), (1.5 * (x - y).abs_upper() + floor).upper() + arb(2) ** -4096)
        for x, y in zip(points, rough, strict=True)
    ]
    image = _newton(rule, box)
    if not all(outer.contains_interior(x) for outer, x in zip(box, image, strict=True)):
        return None
    determinant = arb(1)
    for _ in points:
        determinant *= -rule.b
    return image if determinant < 1 and abs(rule.trace(image)) < 1 + determinant else None


def _newton(rule: Rule, box: Sequence[arb]) -> list[arb]:
    centre = [x.mid() for x in box]
    jacobian, defects = arb_mat(rule.defect_jacobian(box)), arb_mat(rule.defects(centre))
    steps = jacobian.solve(defects, nonstop=True, algorithm="precond").entries()
    return [x - step for x, step in zip(centre, steps, strict=True)]
