"""The public functions: `windows`, `orbits`, `locate` and `cascade`.

`digits` counts decimals after the point, and the true value is within one unit of the last.
`force` goes on although a job is estimated not to fit. docs/windows.md has the rest.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from exactcycles.dynamics import costs, notes
from exactcycles.dynamics.census import all_cycles
from exactcycles.dynamics.doubling import Stage, accumulation, family_stages, step_records
from exactcycles.dynamics.families import family_of
from exactcycles.dynamics.family_windows import FamilyWindows
from exactcycles.dynamics.general_doubling import general_stages
from exactcycles.dynamics.landmarks import (
    DEFAULT_DIGITS,
    digits_between,
    telling_digits,
    window_records,
)
from exactcycles.dynamics.listing import Choice, find_general, find_one, find_spans
from exactcycles.dynamics.locating import locate_by_census, locate_in_family
from exactcycles.dynamics.orbit_records import orbit_records
from exactcycles.dynamics.records import Cascade, Location, Orbits, Windows
from exactcycles.dynamics.recurrence import Recurrence
from exactcycles.dynamics.request import Request, read_parameter, read_range, read_request
from exactcycles.errors import InputError
from exactcycles.maps.numbers import Rational, whole_number
from exactcycles.maps.resolve import Settings
from exactcycles.running.progress import Progress

DEFAULT_DOUBLINGS = 8

# How far `locate` looks by default: a period for the families, else a number of periodic points.
_FAMILY_MAX_PERIOD, _CENSUS_MAX_POINTS = 1024, 256


def windows(
    map: str,
    period: int,
    *,
    digits: int | None = None,
    first: bool = False,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Windows:
    """The windows of the stable real cycles of exact period `period`, in order of the parameter.

    >>> (window,) = windows("logistic", 3, digits=19)
    >>> window.word, window.superstable, window.landmarks[0].closed_form
    ('RLC', Decimal('3.8318740552833155684'), '1 + 2*sqrt(2)')

    `between` keeps the windows that reach into a range. `first` finds only the first window on the
    way to chaos, and `word` only the one with that kneading word. Without `digits`, there are
    enough to tell the points of every window apart.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, period = request.model, whole_number(period, "the period")
    choice = Choice(period, read_range(model, between), first, word)
    spans = find_spans(request, choice)
    digits = telling_digits(spans) if request.digits is None else request.digits
    return Windows(
        **request.subject,
        digits=digits,
        period=period,
        notes=tuple(notes.about_windows(model, choice, spans)),
        _rows=window_records(model, spans, digits),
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


def locate(
    map: str,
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


def cascade(
    map: str,
    *,
    period: int | None = None,
    doublings: int = DEFAULT_DOUBLINGS,
    digits: int | None = None,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Cascade:
    """A window and its next `doublings` doublings, with estimates of Feigenbaum's constants.

    >>> steps = cascade("logistic", doublings=5, digits=10)
    >>> steps[-1].period, steps[-1].bifurcation, steps.delta
    (32, Decimal('3.5696916098'), Decimal('4.6684039259'))

    It starts from the first window of `period` (by default 1) in `between`, or from `word`.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, doublings = request.model, whole_number(doublings, "the number of doublings", least=0)
    if period is None:
        period = len(word.strip().upper().removesuffix("C")) + 1 if isinstance(word, str) else 1
    choice = Choice(whole_number(period, "the period"), read_range(model, between), True, word)
    wanted = request.digits or DEFAULT_DIGITS
    costs.admit_job(costs.first_cost, choice.period, wanted, force)
    cost = partial(costs.cascade_cost, choice.period, planar=model.is_henon)
    costs.admit_job(cost, doublings, wanted, force, noun="number of doublings")
    stages = []
    for stage in _stages(request, choice, doublings):
        stages.append(stage)
        request.progress("doublings", 2.0 ** (len(stages) - 1 - doublings))
    digits = request.digits
    if digits is None:
        digits = digits_between((stage.superstable, stage.bifurcation) for stage in stages)
    steps = step_records(stages, digits)
    return Cascade(
        **request.subject,
        digits=digits,
        delta=steps[-1].delta,
        alpha=steps[-1].alpha,
        accumulation=accumulation(stages, digits),
        notes=(notes.ESTIMATES, *[notes.FOLLOWED] * (family_of(model) is None)),
        _rows=steps,
    )


def _stages(request: Request, choice: Choice, doublings: int) -> Iterator[Stage]:
    model = request.model
    if model.is_henon and model.parameters == ("b",):
        raise InputError("A cascade of the Hénon map runs in a; fix b instead, as in --set b=0.3.")
    if family := family_of(model):
        search = FamilyWindows(model, family, choice.between)
        name, spans = find_one(request, search, choice)
        if name:
            return family_stages(search, name, spans[-1], doublings)
    else:
        for found in find_general(request, choice):
            kinds = [mark.kind for mark in found.span.marks]
            leads_on = ["bifurcation", "superstable"] in (kinds[:2], kinds[:-3:-1])
            if leads_on and not found.own_mirror:
                return general_stages(model, found, doublings)
    raise InputError(
        f"No window of period {choice.period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )
