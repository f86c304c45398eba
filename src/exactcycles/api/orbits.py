"""The function `orbits`."""

from functools import partial

from exactcycles.arithmetic.rationals import Rational, whole_number
from exactcycles.cycles.complex_cycles import all_cycles
from exactcycles.cycles.orbit_records import orbit_records
from exactcycles.cycles.recurrence import Recurrence
from exactcycles.errors import InputError
from exactcycles.maps.resolve import Settings
from exactcycles.records.reports import Orbits
from exactcycles.running.progress import Progress
from exactcycles.stability import costs, notes
from exactcycles.stability.request import read_parameter, read_request
from exactcycles.stability.windows.landmarks import (
    DEFAULT_DIGITS,
)


def orbits(
    map: str,
    period: int,
    *,
    at: Rational,
    digits: int | None = None,
    complex: bool = False,
    var: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Orbits:
    """The real cycles of exact period `period` at one parameter; with `complex`, all of them.

    >>> (cycle,) = orbits("logistic", 2, at="3.2", digits=6)
    >>> cycle.points, cycle.multiplier, cycle.stable
    ((Decimal('0.513045'), Decimal('0.799455')), Decimal('0.160000'), True)
    """
    request = read_request(map, var, set, digits, force, None, progress)
    model, period = request.model, whole_number(period, "the period")
    value = read_parameter(model, at)
    recurrence = Recurrence.at(model, value)
    digits = DEFAULT_DIGITS if request.digits is None else request.digits
    costs.admit_job(partial(costs.orbits_cost, max(recurrence.degree, 2)), period, digits, force)
    if recurrence.has_continuum(period):
        raise InputError(
            f"At this parameter the map is linear, with infinitely many neutral cycles of period "
            f"{period}; choose another value."
        )
    cycles, lost = all_cycles(recurrence, period, request.progress)
    return Orbits(
        **request.subject,
        digits=digits,
        period=period,
        at=value,
        collision=lost > 0 or any(cycle.multiplicity > 1 for cycle in cycles),
        notes=(
            *notes.about_parameter(model, recurrence),
            *notes.about_cycles(model, period, cycles, lost, complex),
        ),
        _rows=orbit_records(model, [c for c in cycles if complex or c.real], digits),
    )
