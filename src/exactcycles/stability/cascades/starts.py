"""The window that a cascade starts from, and the method that carries it on."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from flint import arb

from exactcycles.arithmetic.reals import Exact
from exactcycles.errors import InputError, ProofError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.recognition import family_of
from exactcycles.maps.model import Map
from exactcycles.stability.cascades.by_chains import chain_stages
from exactcycles.stability.cascades.by_words import word_stages
from exactcycles.stability.cascades.cycle_points import point_at
from exactcycles.stability.cascades.departure import Departure
from exactcycles.stability.cascades.stages import Remark, Stage, way_out
from exactcycles.stability.kneading.windows import FamilyWindows
from exactcycles.stability.request import Request
from exactcycles.stability.spans import WHOLE_LINE
from exactcycles.stability.windows.listing import Choice, find_one

# So many guessed cycles are followed, in search of one that doubles.
_MAX_GUESSES = 8


def cascade_stages(request: Request, choice: Choice, count: int) -> Iterator[Stage | Remark]:
    """The chosen window and up to `count` doublings, with what has to be said of them."""
    if family := family_of(request.model):
        return _family_stages(request, family, choice, count)
    if choice.word is not None:
        raise InputError(
            "Only quadratic maps and odd cubic ones have kneading words; "
            "pick the window with --between."
        )
    departures = []
    for departure in islice(_guessed(request.model, choice), _MAX_GUESSES):
        departures.append(departure)
        if departure.branch.kind == "bifurcation" and not _leaves_usual_range(departure, choice):
            return chain_stages(departure, count)
    if not departures:
        raise _no_window(choice)
    return chain_stages(departures[0], count)


def _family_stages(
    request: Request, family: KneadingFamily, choice: Choice, count: int
) -> Iterator[Stage | Remark]:
    """From the first word's highest window that doubles; else from an odd map's centre."""
    search = FamilyWindows(request.model, family, choice.between)
    name, spans = find_one(request, search, choice)
    if not spans and choice.word is None:
        spans = search.origin(choice.period)
    if not spans:
        raise _no_window(choice)
    doubling = [span for span in spans if way_out(span)]
    return word_stages(search, name, (doubling or spans)[-1], count)


def _guessed(model: Map, choice: Choice) -> Iterator[Departure]:
    """Proved stable cycles, each with both ways on; those that seem to double come first."""
    from exactcycles.stability.cascades.guesses import CycleGuess, stable_guesses

    from_zero = choice.between == WHOLE_LINE and not model.is_classical

    def rank(guess: CycleGuess) -> tuple[float, ...]:
        place = (guess.at < 0, abs(guess.at)) if from_zero else (guess.at,)
        return (not guess.doubles, *place)

    low, high = (float(end.ball(64)) for end in choice.between)
    seen = arb("nan")
    for guess in sorted(stable_guesses(model, choice.period, low, high), key=rank):
        with suppress(ProofError):
            if seen.is_finite() and seen.contains(guess.at):
                continue
            seen = arb(guess.at, 1e-9 * abs(guess.at))
            at, balls = Exact(Fraction(guess.at)), [arb(x) for x in guess.point]
            point = point_at(model, guess.orbit_type, at, balls)
            if point.has_exact_period() and Departure(point, 1).stability():
                for way in (1, -1):
                    yield (departure := Departure(point, way))
                    seen = seen.union(departure.branch.last[-1])


def _leaves_usual_range(departure: Departure, choice: Choice) -> bool:
    """Whether a named map's cycle is followed out of its usual range, when that is the range."""
    usual, low = departure.point.model.usual_range, choice.between[0]
    if usual is None or not low.is_same(Exact(usual[0])):
        return False
    return bool(departure.branch.last[-1] < low.ball(64))


def _no_window(choice: Choice) -> InputError:
    return InputError(
        f"No window of period {choice.period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )
