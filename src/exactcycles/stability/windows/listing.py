"""Choose and find the windows that are asked for, for any map."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from math import inf

from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import Exact, bits_for
from exactcycles.cycles.determinant import never_shrinks
from exactcycles.cycles.region import Box
from exactcycles.errors import InputError
from exactcycles.families.recognition import family_of
from exactcycles.maps.model import Map
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import Runner, open_runner
from exactcycles.stability.costs import admit_job, first_cost, listing_cost, search_cost
from exactcycles.stability.kneading.windows import FamilyWindows, SidedWord
from exactcycles.stability.request import Request
from exactcycles.stability.spans import WHOLE_LINE, Range, Span, Survey, in_order
from exactcycles.stability.windows.landmarks import DEFAULT_DIGITS

# Up to this period, the windows in a part of the family can be counted at once.
_COUNTABLE_PERIOD = 2000
# A search may take so many seconds at least, or so many times its estimate; and more with `force`.
_LEAST_SECONDS, _PATIENCE, _FORCED = 40.0, 8, 100
# Without a range, the first window is sought in steps out to 2 to this power.
_OUTWARD_STEPS = 7
_PICTURE_SECONDS = 3.0


@dataclass(frozen=True)
class Choice:
    """Which windows are asked for."""

    period: int
    between: Range
    first: bool = False
    word: str | None = None
    seconds: float | None = None
    """About how long a search may take on one core; by default, as long as its period needs."""


def find_windows(request: Request, choice: Choice) -> Survey:
    """The windows that are asked for: by their kneading words if the map has any, or by search."""
    family = None if request.box else family_of(request.model)
    if family is None:
        found = _without_words(request, choice)
        return replace(found, spans=found.spans[:1]) if choice.first else found
    search = FamilyWindows(request.model, family, choice.between)
    if choice.word is None and not choice.first:
        return Survey(in_order(_every_window(request, search, choice.period)))
    spans = search.origin(choice.period) if choice.word is None else []
    spans = spans or find_one(request, search, choice)[1]
    return Survey(spans[-1:] if choice.first else spans)


def windows_up_to(
    model: Map,
    max_period: int,
    between: tuple[Fraction, Fraction],
    box: Box | None = None,
    force: bool = False,
    progress: Progress = silent,
    jobs: int | None = None,
) -> dict[int, Survey]:
    """For a picture: the windows of each period in a range, from a short search for each."""
    request, ends = Request(model, None, force, jobs, progress, box), tuple(map(Exact, between))
    seconds = None if force else _PICTURE_SECONDS
    # The longest comes first, so that a job that cannot fit is refused at once.
    choices = (Choice(n, (ends[0], ends[1]), seconds=seconds) for n in range(max_period, 0, -1))
    return {choice.period: find_windows(request, choice) for choice in choices}


def _without_words(request: Request, choice: Choice) -> Survey:
    from exactcycles.stability.search.results import Undecided
    from exactcycles.stability.windows.survey import survey_windows

    model, period, whole = request.model, choice.period, choice.between == WHOLE_LINE
    if choice.word is not None:
        raise InputError(
            "A window is picked by its word in all of space only; leave out --box."
            if family_of(model)
            else "Only quadratic maps and odd cubic ones have kneading words; "
            "pick the window with --between."
        )
    if whole and not (model.is_algebraic or choice.first):
        raise InputError(
            "This map is not algebraic, and may have infinitely many windows; give a range of "
            f"{model.parameters[0]} with --between, or ask for --first."
        )
    usual = tuple(to_fraction(end.exact or 0) for end in choice.between)
    every = whole or usual == model.usual_range
    cost = partial(search_cost, len(model.states), every)
    estimate = admit_job(cost, period, request.digits or DEFAULT_DIGITS, request.force)
    seconds = _PATIENCE * estimate.seconds if every else 0
    seconds = max(_LEAST_SECONDS, seconds) * (_FORCED if request.force else 1)
    seconds = choice.seconds or seconds
    survey = partial(survey_windows, model, period, box=request.box, effort=request.effort)
    if model.is_algebraic or not whole:
        return survey(choice.between, seconds=seconds)
    for side in (1, -1):
        for k in range(_OUTWARD_STEPS + 1):
            low, high = sorted((side * (2**k // 2), side * 2**k))
            found = survey((Exact(low), Exact(high)), seconds=seconds / _OUTWARD_STEPS)
            if found.spans or not found.complete:
                way = "upwards" if side > 0 else "downwards"
                note = f"The first window was sought from {model.parameters[0]} = 0 {way}."
                return replace(found, spans=found.spans[::side], notes=(note,))
    reach = f"{-(2**_OUTWARD_STEPS)} <= {model.parameters[0]} <= {2**_OUTWARD_STEPS}"
    note = f"Only {reach} was searched; --between changes that."
    far = 2**_OUTWARD_STEPS
    beyond = Undecided(-inf, -far, "range"), Undecided(far, inf, "range")
    return replace(found, undecided=() if never_shrinks(model) else beyond, notes=(note,))


def find_one(
    request: Request, search: FamilyWindows, choice: Choice
) -> tuple[SidedWord | None, list[Span]]:
    """The window of the word, or else the first on the way to chaos, wherever it occurs."""
    period, digits = choice.period, request.digits or DEFAULT_DIGITS
    names = None if choice.word is None else [search.named(choice.word, period)]
    if search.reaches:
        quick = names is None and search.starts_with_family
        admit_job(first_cost if quick else partial(listing_cost, 1), period, digits, request.force)
        for name in names or search.names(period):
            if spans := search.solve([name], bits_for(digits), Runner()):
                return name, in_order(spans)
    return None, []


def _every_window(request: Request, search: FamilyWindows, period: int) -> list[Span]:
    digits = request.digits or DEFAULT_DIGITS
    if not search.reaches:
        return search.origin(period)
    count = cache(lambda n: _expected_count(search, n))
    estimate = admit_job(lambda n, d: listing_cost(count(n), n, d), period, digits, request.force)
    names = list(search.names(period))
    if request.digits is None and search.covers_family:
        # The narrowest window, at the end of the family, sets the digits for all.
        digits = max(digits, int(period * (1.25 if search.family.laps == 2 else 2)) + 4)
    seconds = estimate.seconds * len(names) / max(count(period), 1)
    with open_runner(seconds=seconds, jobs=request.jobs, progress=request.progress) as runner:
        return search.origin(period) + search.solve(names, bits_for(digits), runner)


def _expected_count(search: FamilyWindows, period: int) -> float:
    if not search.covers_family and period <= _COUNTABLE_PERIOD:
        return float(search.rough_count(period))
    laps = search.family.laps
    return len(search.reaches) * float(laps) ** period / (2 * (laps - 1) * period)
