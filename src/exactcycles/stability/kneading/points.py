"""The superstable point and the ends of the window that a kneading word names, with proof.

Each is the parameter of a real cycle with multiplier 0, 1 or -1, enclosed by interval Newton. The
enclosure is accepted only if the cycle follows the word and f(x_0) is strictly its largest point.
That gives the exact period, and it names the window, because the points of a cycle keep their
order and their laps from one end of a window to the other.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import arb, fmpq, fmpq_poly

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.arithmetic.reals import Exact, Real, midpoint
from exactcycles.errors import ComputationError, ProofError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.kneading import CRITICAL, END, FALLING, RISING, Word, parent_of
from exactcycles.solving.continuation import follow
from exactcycles.solving.newton import Guarded, certify, refine
from exactcycles.solving.real_roots import real_roots

_ATTEMPTS = 4
# Only cycles this short are tested exactly for a rational parameter; a longer one that had one
# would end a comparison with an error, not with a wrong answer.
_EXACT_LENGTH = 3

Packed = tuple[int, list[tuple[Any, Any]]]
"""Guard bits and balls, in a form that can be sent between processes."""


class FamilyPoint(Real):
    """The parameter at which the cycle of `word` has the given multiplier."""

    def __init__(
        self, family: KneadingFamily, word: Word, multiplier: int, guard: int, box: Sequence[arb]
    ) -> None:
        self._cycle = family.cycle(word, multiplier)
        self._equations = Guarded(self._cycle, guard)
        self._box = list(box)
        self._remember(box[1])
        if len(word) <= _EXACT_LENGTH:
            self.exact = self._rational()

    def _enclose(self, bits: int) -> arb:
        self._box = refine(self._equations, self._box, bits)
        return self._box[1]

    def orbit(self, bits: int) -> list[arb]:
        """The points x_0, ..., x_n, at the current precision."""
        self.ball(bits)
        return self._cycle.orbit(self._box)

    def _rational(self) -> fmpq | None:
        """The nearest quarter, if an exact solution with that parameter lies in the box."""
        x, parameter = self._box
        value = fmpq((4 * midpoint(parameter) + fmpq(1, 2)).floor(), 4)
        if not parameter.contains(arb(value)):
            return None
        first, second = self._equations.residual([fmpq_poly([0, 1]), value])
        roots, bits = real_roots(first.gcd(second).numer()), 8 * self._equations.guard_bits
        bits = bits if x.is_exact() else max(bits, accuracy(x) + 64)
        return value if any(x.contains(root.ball(bits)) for root in roots) else None

    def packed(self) -> Packed:
        """The enclosure, in a form that can be sent between processes."""
        balls = [(ball.mid().man_exp(), ball.rad().man_exp()) for ball in self._box]
        return self._equations.guard_bits, balls


def solve_word(family: KneadingFamily, word: Word, multipliers: Sequence[int]) -> list[FamilyPoint]:
    """The parameters at which the cycle of `word` has each of the multipliers."""
    for attempt in range(_ATTEMPTS):
        try:
            return _solve(family, word, multipliers, care=1 << attempt)
        except ProofError:
            continue
    raise ComputationError(f"The window of a cycle of length {len(word)} could not be proved.")


def _solve(
    family: KneadingFamily, word: Word, multipliers: Sequence[int], care: int
) -> list[FamilyPoint]:
    guess, depth = _bisect(family, word, 4 * care)
    # The narrower the parameters that follow the word, the more one Newton step can lose.
    guard = care * (3 * depth + 3 * len(word).bit_length() + 24)

    def equations(multiplier: Any) -> Guarded:
        return Guarded(family.cycle(word, multiplier), guard)

    with working_precision(2 * guard):
        centre = follow(equations, [family.critical_point().mid(), guess], 0, 1)
        # Across a narrow window the equations are so nearly linear that three steps do.
        to_end = partial(follow, equations, centre, last_steps=3 if depth > len(word) else 4)
        points = []
        for multiplier in multipliers:
            start = to_end(multiplier, care) if multiplier else centre
            box = certify(equations(multiplier), start, 2 * guard, guard)
            box = refine(equations(multiplier), box, guard)
            _check(family, word, family.cycle(word, multiplier).orbit(box)[1:], box[1])
            points.append(FamilyPoint(family, word, multiplier, guard, box))
    return points


def _check(family: KneadingFamily, word: Word, orbit: list[arb], parameter: arb) -> None:
    heights, critical = [family.height(x) for x in orbit], family.critical_point()
    laps = [family.lap(x, critical) for x in heights[:-1]]
    on_top = all(heights[0] > x for x in heights[1:])
    if not (on_top and laps == list(word[:-1]) and parameter > family.lowest):
        raise ProofError("Newton's method reached the cycle of another word.")


def _bisect(family: KneadingFamily, word: Word, extra: int) -> tuple[arb, int]:
    """A guess at the superstable point by kneading order, and the number of halvings it took."""
    low, high = arb(family.lowest), arb(family.highest)
    following: set[bool] = set()
    depth, spare = 0, 64 + 4 * len(word).bit_length()
    while extra:
        depth += 1
        if depth > 8 * len(word) + spare:
            raise ProofError("No parameter was found at which the critical point follows the word.")
        with working_precision(depth + spare):
            middle = (low + high) / 2
            steps, above = _first_difference(family, word, middle)
        low, high = (low, middle) if above else (middle, high)
        if steps == len(word):
            following.add(above)
        extra -= len(following) == 2
    return middle, depth


def _first_difference(family: KneadingFamily, word: Word, parameter: arb) -> tuple[int, bool]:
    """The step at which the critical orbit leaves the word, and whether it comes later in order."""
    x = critical = family.critical_point()
    step, lap_of, flipped = family.step, family.lap, False
    for steps, symbol in enumerate(word, 1):
        x = step(x, parameter)
        lap = lap_of(x, critical) or RISING
        if lap != symbol or symbol == CRITICAL:
            return steps, (lap > symbol) != flipped
        flipped ^= symbol == FALLING
    raise ComputationError("A kneading word must end with the critical point.")


def _plan(word: Word) -> list[tuple[Word, list[int]]]:
    """Which cycles to solve, and for which multipliers, to get a window's points in order.

    A doubled cycle's equations are singular at its onset, which is its parent's bifurcation.
    """
    if parent := parent_of(word):
        return [(parent, [-1]), (word, [0, -1])]
    return [(word, [0, -1] if word == END else [1, 0, -1])]


def solve_windows(family: KneadingFamily, words: Sequence[Word], bits: int) -> list[list[Packed]]:
    """For each word, its points to `bits` bits; a task for a worker."""
    results = []
    for word in words:
        points = [point for task in _plan(word) for point in solve_word(family, *task)]
        for point in points:
            point.ball(bits)
        results.append([point.packed() for point in points])
    return results


def window_points(family: KneadingFamily, word: Word, packed: Sequence[Packed]) -> list[Real]:
    """The onset, superstable point and bifurcation, from what `solve_windows` gave."""
    makers = [partial(FamilyPoint, family, w, m) for w, some in _plan(word) for m in some]
    points: list[Real] = [Exact(family.lowest)] if word == END else []
    for make, (guard, balls) in zip(makers, packed, strict=True):
        with working_precision(max(mid[0].bit_length() for mid, _ in balls) + 2):
            points.append(make(guard, [arb(mid, rad) for mid, rad in balls]))
    return points
