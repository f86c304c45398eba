"""The window that a cascade starts from, and the method that carries it on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice

from flint import arb

from exactcycles.arithmetic.reals import Exact
from exactcycles.cycles.determinant import never_shrinks
from exactcycles.errors import InputError, ProofError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.recognition import family_of
from exactcycles.stability import notes
from exactcycles.stability.cascades.branch import Branch
from exactcycles.stability.cascades.by_chains import chain_stages
from exactcycles.stability.cascades.by_words import word_stages
from exactcycles.stability.cascades.crossing import cross
from exactcycles.stability.cascades.cycle_points import point_at
from exactcycles.stability.cascades.departure import Departure
from exactcycles.stability.cascades.stages import Remark, Stage, way_out
from exactcycles.stability.kneading.windows import FamilyWindows
from exactcycles.stability.request import Request
from exactcycles.stability.spans import WHOLE_LINE
from exactcycles.stability.windows.following.atlas import Atlas
from exactcycles.stability.windows.listing import Choice, find_one, find_windows

# So many guessed cycles are followed, in search of one that doubles.
_MAX_GUESSES = 8
# Longer windows are too narrow to guess, and the search that finds them knows its own limits.
_LONGEST_GUESS = 64
_MAY_DOUBLE = "The other end of the window of period {period}, past {near}, was not proved."


def cascade_stages(request: Request, choice: Choice, count: int) -> Iterator[Stage | Remark]:
    """The chosen window and up to `count` doublings, with what has to be said of them."""
    model = request.model
    if not request.box and (family := family_of(model)):
        return _family_stages(request, family, choice, count)
    if never_shrinks(model):
        raise InputError(next(notes.about_windows(model, choice, [])))
    # A polynomial that is odd about another point is followed about that point.
    # A centre with a pole would scale the distances that alpha compares.
    plain = model.is_odd and model.centre.denominator.degree() < 1
    request = replace(request, model=Atlas(model, recentre=plain and not request.box).model)
    guessed: list[Departure] = []
    if choice.word is None and not model.is_classical and choice.period <= _LONGEST_GUESS:
        for departure in islice(_guessed(request, choice), _MAX_GUESSES):
            guessed.append(departure)
            if departure.branch.kind == "bifurcation" and _keeps_to_range(departure.branch, choice):
                return chain_stages(departure, count)
    # Fixed points are not easily missed, and a search for more of them can be long.
    if guessed and choice.period == 1:
        return _either_way(guessed[0], choice, count)
    return _listed_stages(request, choice, count, guessed)


def _listed_stages(
    request: Request, choice: Choice, count: int, guessed: list[Departure]
) -> Iterator[Stage | Remark]:
    """From the lowest window that doubles, a symmetric one last; else from any that there is."""
    unbounded = choice.between == WHOLE_LINE and not request.model.is_algebraic
    survey = find_windows(request, replace(choice, first=unbounded))
    for span in sorted(survey.spans, key=lambda span: (not way_out(span), span.symmetric)):
        assert span.cycle
        with suppress(ProofError):
            departure = Departure.of(request.model, span.cycle, way_out(span) or 1)
            if span.open_ends[0] is not None:
                return _either_way(departure, choice, count)
            if departure.direction > 0 or _keeps_to_range(departure.branch, choice):
                return chain_stages(departure, count)
            guessed.append(replace(departure, direction=1))
    if guessed:
        return _either_way(guessed[0], choice, count)
    searched_all = survey.complete and survey.box == request.box and not unbounded
    raise _no_window(choice, proved=searched_all and not survey.spans)


def _either_way(departure: Departure, choice: Choice, count: int) -> Iterator[Stage | Remark]:
    """Onwards; but backwards if only that way doubles, beyond the place where its chain stalls."""
    back = departure.reversed()
    if not back.branch.end and _keeps_to_range(back.branch, choice):
        ahead = cross(departure).end
        if isinstance(ahead, Remark):
            behind = cross(back).end
            if isinstance(behind, Branch) and _keeps_to_range(behind, choice):
                return chain_stages(back, count)
            if isinstance(behind, Remark) and ahead.proved and not behind.proved:
                doubt = replace(behind, text=_MAY_DOUBLE, ending=None)
                return chain([doubt], chain_stages(departure, count))
    return chain_stages(departure, count)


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


def _guessed(request: Request, choice: Choice) -> Iterator[Departure]:
    """Proved stable cycles, each with both ways on; those that seem to double come first."""
    from exactcycles.stability.cascades.guesses import CycleGuess, stable_guesses

    model, from_zero = request.model, choice.between == WHOLE_LINE

    def rank(guess: CycleGuess) -> tuple[float, ...]:
        place = (guess.at < 0, abs(guess.at)) if from_zero else (guess.at,)
        return (not guess.doubles, *place)

    low, high = (float(end.ball(64)) for end in choice.between)
    seen = arb("nan")
    for guess in sorted(stable_guesses(model, choice.period, low, high, request.box), key=rank):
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


def _keeps_to_range(branch: Branch, choice: Choice) -> bool:
    """False if a named map's cycle is followed down out of its usual range, as `tent`'s can be."""
    usual, low = branch.curve.model.usual_range, choice.between[0]
    if usual is None or not low.is_same(Exact(usual[0])):
        return True
    return not branch.last[-1] < low.ball(64)


def _no_window(choice: Choice, *, proved: bool = True) -> InputError:
    if not proved:
        return InputError(
            f"No window of period {choice.period} was found to start from; "
            "say where one lies with --between."
        )
    return InputError(
        f"No window of period {choice.period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )
