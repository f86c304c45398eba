"""Choose and find the windows that are asked for, for any map."""

from dataclasses import dataclass
from functools import cache

from exactcycles.dynamics.costs import admit_job, first_cost, general_windows_cost, listing_cost
from exactcycles.dynamics.families import Family, family_of
from exactcycles.dynamics.family_windows import FamilyWindows, Name
from exactcycles.dynamics.landmarks import DEFAULT_DIGITS
from exactcycles.dynamics.reals import bits_for
from exactcycles.dynamics.request import Request
from exactcycles.dynamics.spans import Range, Span, in_order
from exactcycles.errors import InputError
from exactcycles.running.estimate import Estimate
from exactcycles.running.runner import Runner, open_runner

# Up to this period, the windows in a part of the family can be counted at once.
_COUNTABLE_PERIOD = 2000


@dataclass(frozen=True)
class Choice:
    period: int
    between: Range
    first: bool = False
    word: str | None = None


def find_spans(request: Request, choice: Choice) -> list[Span]:
    model, digits = request.model, request.digits or DEFAULT_DIGITS
    if family := family_of(model):
        return in_order(_family_spans(request, family, choice))
    if choice.word is not None:
        raise InputError(
            "Only quadratic maps and odd cubic ones have kneading words; "
            "pick the window with --between."
        )
    from exactcycles.dynamics.general_windows import general_spans

    def cost(period: int, digits: int) -> Estimate:
        return general_windows_cost(model.degree, period, digits)

    admit_job(cost, choice.period, digits, request.force)
    spans = general_spans(request, choice.period, choice.between)
    return spans[:1] if choice.first else spans


def _family_spans(request: Request, family: Family, choice: Choice) -> list[Span]:
    search, period = FamilyWindows(request.model, family, choice.between), choice.period
    digits = request.digits or DEFAULT_DIGITS
    if choice.word is not None or choice.first:
        cost = first_cost if choice.word is None else _one_window_cost
        name = None if choice.word is None else search.named(choice.word, period)
        admit_job(cost, period, digits, request.force)
        if name is not None:
            spans = search.solve([name], bits_for(digits), Runner())
            return in_order(spans)[-1:] if choice.first else spans
        return search.origin(period)[-1:] or first_window(search, period, bits_for(digits))[1]
    if not search.reaches:
        return search.origin(period)
    count = cache(lambda n: _expected_count(search, n))
    estimate = admit_job(lambda n, d: listing_cost(count(n), n, d), period, digits, request.force)
    names = list(search.names(period))
    if request.digits is None and search.covers_family:
        # The narrowest window, at the end of the family, sets the digits for all.
        digits = max(digits, int(period * (1.25 if family.laps == 2 else 2)) + 4)
    seconds = estimate.seconds * len(names) / max(count(period), 1)
    with open_runner(seconds=seconds, jobs=request.jobs, progress=request.progress) as runner:
        return search.origin(period) + search.solve(names, bits_for(digits), runner)


def first_window(search: FamilyWindows, period: int, bits: int) -> tuple[Name | None, list[Span]]:
    """The first on the way to chaos; the highest, if the parameter reaches it more than once."""
    for name in search.names(period):
        if spans := search.solve([name], bits, Runner()):
            return name, in_order(spans)[-1:]
    return None, []


def _one_window_cost(period: int, digits: int) -> Estimate:
    return listing_cost(1, period, digits)


def _expected_count(search: FamilyWindows, period: int) -> float:
    if not search.covers_family and period <= _COUNTABLE_PERIOD:
        return float(search.rough_count(period))
    laps = search.family.laps
    return len(search.reaches) * float(laps) ** period / (2 * (laps - 1) * period)
