"""The function `locate`."""

from functools import partial

from exactcycles.arithmetic.rationals import Rational, whole_number
from exactcycles.cycles.orbit_records import orbit_records
from exactcycles.cycles.recurrence import Recurrence
from exactcycles.families.recognition import family_of
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.reports import Location
from exactcycles.running.progress import Progress
from exactcycles.stability import costs, notes
from exactcycles.stability.locating import locate_by_census, locate_in_family
from exactcycles.stability.request import read_parameter, read_request
from exactcycles.stability.windows.landmarks import (
    DEFAULT_DIGITS,
    telling_digits,
    window_records,
)

# How far `locate` looks by default: a period for the families, else a number of periodic points.
_FAMILY_MAX_PERIOD, _CENSUS_MAX_POINTS = 1024, 256


def locate(
    map: MapSpec,
    value: Rational,
    *,
    max_period: int | None = None,
    digits: int | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Location:
    """The stable real cycles at one parameter, up to `max_period`, and their windows.

    >>> found = locate("logistic", "3.835")
    >>> found.period, found.windows[0].onset
    (3, Decimal('3.828427124746190'))

    Finding none does not prove chaos: the stable cycle may be longer.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, at = request.model, read_parameter(request.model, value)
    recurrence, family = Recurrence.at(model, at), family_of(model)
    if max_period is None:
        reachable = (n for n in range(1, 9) if model.degree**n <= _CENSUS_MAX_POINTS)
        max_period = _FAMILY_MAX_PERIOD if family else max(reachable, default=1)
    max_period = whole_number(max_period, "the longest period")
    cost = costs.locating_cost if family else partial(costs.general_windows_cost, model.degree)
    costs.admit_job(cost, max_period, request.digits or DEFAULT_DIGITS, force)
    if family and recurrence.degree == model.degree:
        found = locate_in_family(request, family, recurrence, max_period)
    else:
        found = locate_by_census(request, recurrence, max_period)
    settled = found.cycles or (family and found.notes) or abs(recurrence.b) >= 1
    digits = telling_digits(found.spans) if request.digits is None else request.digits
    return Location(
        **request.subject,
        digits=digits,
        at=at,
        max_period=max_period,
        orbits=tuple(sorted(orbit_records(model, found.cycles, digits), key=lambda o: o.period)),
        windows=window_records(model, found.spans, digits),
        notes=(
            *notes.about_parameter(model, recurrence),
            *found.notes,
            *[notes.NOT_CHAOS] * (not settled),
        ),
    )
