"""The stable branch that a cascade starts from, for a map without kneading words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Exact
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import Open
from exactcycles.stability.branches.seeds import BITS
from exactcycles.stability.cascades.stages import DOUBLING_KINDS, no_window
from exactcycles.stability.request import Request
from exactcycles.stability.search.guesses import CycleGuess, seed_from, stable_guesses
from exactcycles.stability.spans import WHOLE_LINE
from exactcycles.stability.windows.atlas import Atlas
from exactcycles.stability.windows.listing import Choice, find_windows
from exactcycles.stability.windows.on_border import may_repel
from exactcycles.stability.windows.view import mark_of

# So many guessed cycles are followed, in search of one that doubles.
_MOST_GUESSES = 4
# Longer windows are too narrow to guess, and the search that finds them knows its own limits.
_LONGEST_GUESS = 64


@dataclass(frozen=True)
class FirstBranch:
    """A branch, and whether a cascade crosses it upwards (1) or downwards (-1)."""

    branch: Branch
    way: int
    may_double_behind: bool = False
    """Whether it does not double that way, and its other end is open."""


def first_branch(request: Request, choice: Choice) -> FirstBranch:
    """One that is guessed to double; else the lowest that does, a symmetric one last; else any."""
    guessed: list[Branch] = []
    if choice.word is None and not request.model.is_classical and choice.period <= _LONGEST_GUESS:
        with working_precision(BITS):
            for branch in islice(_guessed(request, choice), _MOST_GUESSES):
                guessed.append(branch)
                if not branch.seed.system.is_symmetric and (way := _way_out(branch, choice)):
                    return FirstBranch(branch, way)
    # Fixed points are not easily missed, and a search for more of them can be long.
    if not (guessed and choice.period == 1):
        unbounded = choice.between == WHOLE_LINE and not request.model.is_algebraic
        survey = find_windows(request, replace(choice, first=unbounded))
        guessed[:0] = [span.branch for span in survey.spans if span.branch]
        if not guessed:
            is_all = survey.complete and survey.box == request.box and not unbounded
            raise no_window(choice.period, proved=is_all)
    best = min(guessed, key=lambda b: (not _way_out(b, choice), b.seed.system.is_symmetric))
    if way := _way_out(best, choice):
        return FirstBranch(best, way)
    is_open = isinstance(best.legs[0].event, Open) and _keeps_to_range(best, choice)
    return FirstBranch(best, 1, is_open and not isinstance(best.legs[1].event, Open))


def _way_out(branch: Branch, choice: Choice) -> int | None:
    """1 if a branch doubles at its upper end, else -1 if at its lower end, else None."""
    down, up = (bool(mark and mark.kind in DOUBLING_KINDS) for mark in map(mark_of, branch.legs))
    return 1 if up else -1 if down and _keeps_to_range(branch, choice) else None


def _keeps_to_range(branch: Branch, choice: Choice) -> bool:
    """False if a named map's cycle is followed down out of its usual range, as `tent`'s can be."""
    usual, low = branch.seed.system.model.usual_range, choice.between[0]
    if usual is None or not low.is_same(Exact(usual[0])):
        return True
    return not branch.reach[0].ball(64) < low.ball(64)


def _guessed(request: Request, choice: Choice) -> Iterator[Branch]:
    """The branches of guessed cycles; those that seem to double come first."""
    model, from_zero = request.model, choice.between == WHOLE_LINE

    def rank(guess: CycleGuess) -> tuple[float, ...]:
        place = (guess.at < 0, abs(guess.at)) if from_zero else (guess.at,)
        return (not guess.doubles, *place)

    low, high = (float(end.ball(64)) for end in choice.between)
    atlas, seen = Atlas(model, (low, high)), (1.0, -1.0)
    for guess in sorted(stable_guesses(model, choice.period, low, high, request.box), key=rank):
        if not seen[0] <= guess.at <= seen[1]:
            seen = guess.at - 1e-9 * abs(guess.at), guess.at + 1e-9 * abs(guess.at)
            if (seed := seed_from(model, guess)) and not may_repel(
                branch := atlas[atlas.number_of(seed)]
            ):
                yield branch
                seen = float(branch.reach[0].ball(64)), float(branch.reach[1].ball(64))
