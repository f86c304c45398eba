"""Choose and find the windows that are asked for, for any map."""

from dataclasses import dataclass
from functools import cache, partial

from exactcycles.arithmetic.reals import bits_for
from exactcycles.errors import InputError
from exactcycles.families.recognition import family_of
from exactcycles.running.runner import Runner, open_runner
from exactcycles.stability.costs import admit_job, first_cost, general_windows_cost, listing_cost
from exactcycles.stability.kneading.windows import FamilyWindows, Name
from exactcycles.stability.request import Request
from exactcycles.stability.spans import Range, Span, in_order
from exactcycles.stability.windows.general_windows import Found, general_windows
from exactcycles.stability.windows.landmarks import DEFAULT_DIGITS

# Up to this period, the windows in a part of the family can be counted at once.
_COUNTABLE_PERIOD = 2000


@dataclass(frozen=True)
class Choice:
    period: int
    between: Range
    first: bool = False
    word: str | None = None


def find_spans(request: Request, choice: Choice) -> list[Span]:
    family = family_of(request.model)
    if family is None:
        spans = [found.span for found in find_general(request, choice)]
        return spans[:1] if choice.first else spans
    search = FamilyWindows(request.model, family, choice.between)
    if choice.word is None and not choice.first:
        return in_order(_every_window(request, search, choice.period))
    spans = search.origin(choice.period) if choice.word is None else []
    spans = spans or find_one(request, search, choice)[1]
    return spans[-1:] if choice.first else spans


def find_general(request: Request, choice: Choice) -> list[Found]:
    if choice.word is not None:
        raise InputError(
            "Only quadratic maps and odd cubic ones have kneading words; "
            "pick the window with --between."
        )
    cost = partial(general_windows_cost, request.model.degree)
    admit_job(cost, choice.period, request.digits or DEFAULT_DIGITS, request.force)
    return general_windows(request, choice.period, choice.between)


def find_one(
    request: Request, search: FamilyWindows, choice: Choice
) -> tuple[Name | None, list[Span]]:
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
