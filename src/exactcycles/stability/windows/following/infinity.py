"""Windows without an end."""

from math import inf

from exactcycles.equations.margins import margins, step_entries, value_program
from exactcycles.maps.structure import folded
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.cycle_classes import CycleClass


def stays_stable(cycles: CycleClass, u: Vector, direction: int) -> bool:
    """Whether a constant fixed point is proved stable from here to infinity in this direction.

    Its multiplier or its trace is then 0 nowhere on the way, or everywhere.
    """
    import numpy as np

    from exactcycles.arithmetic.intervals.interval import Interval
    from exactcycles.arithmetic.intervals.kind import INTERVALS

    model, here = cycles.model, Interval.of(u[-1])
    named = {model.states[i]: value for i, value in cycles.pins}
    entries = tuple(filter(None, (folded(entry, named) for entry in step_entries(model))))
    if len(entries) < len(step_entries(model)):
        return False
    ray = here.hull(Interval.of(np.float64(direction * inf)))
    point = [Interval.of(value) for _, value in cycles.pins]
    if any(x.partial for x in model.program().bound(INTERVALS, [ray])(*point)):
        return False
    step = value_program(entries, model.parameters).bound(INTERVALS)(ray)
    found, size = margins([step], cycles.size), cycles.size
    diagonal = [entry.rational for entry in entries[: size * size : size + 1]]
    settled = size > 2 or None not in diagonal or not found.trace.holds_zero
    return settled and all(m.lo > 0 and not m.partial for m in (*found.boundary, *found.others))
