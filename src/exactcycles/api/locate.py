"""The function `locate`."""

from dataclasses import replace
from fractions import Fraction
from os import PathLike

from exactcycles.arithmetic.rationals import (
    ComplexRational,
    Rational,
    Whole,
    exact_complex,
    whole_number,
)
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.notes import about_instance
from exactcycles.cycles.proved.records import orbit_records
from exactcycles.cycles.region import BoxSpec, read_box
from exactcycles.errors import InputError
from exactcycles.families.recognition import family_of
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.reports import Location
from exactcycles.running.progress import Progress
from exactcycles.running.runner import require_resources
from exactcycles.stability import costs, notes
from exactcycles.stability.locating import Attractors, locate_by_search, locate_in_family
from exactcycles.stability.request import Request, read_request
from exactcycles.stability.windows.landmarks import telling_digits, window_records

# How far `locate` looks by default: along a critical orbit; and by search, where an algebraic map
# is also held to a number of periodic points.
_CRITICAL_PERIOD, _SEARCHED_PERIOD, _SEARCHED_POINTS = 1024, 8, 256


def locate(
    map: MapSpec,
    value: Rational | complex | ComplexRational | None = None,
    *,
    max_period: Whole | None = None,
    digits: Whole | None = None,
    box: BoxSpec | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    checkpoint: str | PathLike[str] | None = None,
    scheduler: object = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Location:
    """The stable real cycles at one parameter, up to `max_period`, and their windows.

    >>> found = locate("logistic", "3.835")
    >>> found.period, found.windows[0].onset
    (3, Decimal('3.828427124746190'))

    Each cycle, its window and every digit are proved. The result is `complete` if it is proved that
    no other is stable up to that period. Finding none does not prove chaos: one may be longer. At a
    complex value the attracting cycles are complex, and `centre` takes the place of the windows.
    """
    request = read_request(map, var, set, digits, force, jobs, progress, least_parameters=0)
    model = request.model
    request = replace(request, box=read_box(model, box), checkpoint=checkpoint, scheduler=scheduler)
    if value is None and model.parameters:
        raise InputError(
            f"The parameter {model.parameters[0]} has no value; give one after the map."
        )
    if value is not None and not model.parameters:
        raise InputError("This map has no free parameter, so leave out the value.")
    instance = Instance(model, None if value is None else exact_complex(value, "the parameter"))
    if max_period is not None:
        max_period = whole_number(max_period, "the longest period")
    require_resources(checkpoint, scheduler)
    max_period, found = _found(request, instance, max_period)
    digits = telling_digits(found.spans) if request.digits is None else request.digits
    return Location(
        **request.subject,
        digits=digits,
        at=instance.value,
        max_period=max_period,
        orbits=tuple(sorted(orbit_records(found.cycles, digits), key=lambda o: o.period)),
        windows=window_records(model, found.spans, digits),
        centre=found.centre,
        complete=found.complete,
        box=found.box,
        notes=(
            *about_instance(instance),
            *found.notes,
            *[notes.NOT_CHAOS] * (not (found.cycles or found.no_others)),
        ),
    )


def _found(request: Request, instance: Instance, longest: int | None) -> tuple[int, Attractors]:
    """The longest period that was looked for, and what was found."""
    model, at = request.model, instance.value
    family = None if request.box else family_of(model)
    if family or instance.complex_value:
        longest = longest or _CRITICAL_PERIOD
        costs.admit_job(costs.locating_cost, longest, request.effort.digits, request.force)
    if instance.complex_value:
        from exactcycles.stability.complex_plane.attractors import locate_complex

        return longest or 0, locate_complex(request, instance, longest or 0)
    if longest is None:
        degree = model.degree if model.is_algebraic else 1
        periods = (n for n in range(1, _SEARCHED_PERIOD + 1) if degree**n <= _SEARCHED_POINTS)
        longest = max(periods, default=1)
    if family and isinstance(at, Fraction) and instance.degree == model.degree:
        return longest, locate_in_family(request, family, at, longest)
    return longest, locate_by_search(request, instance, longest)
