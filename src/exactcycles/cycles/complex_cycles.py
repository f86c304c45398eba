"""All cycles of one period at a rational parameter, with proof that none is missing.

As many distinct simple cycles as the paper's Theorem 5 allows are all of them. If that many
cannot be proved, cycles coincide or nearly so, and exact algebra takes over.
"""

from functools import reduce
from itertools import accumulate, islice

from flint import acb, acb_mat, arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.cycles.collisions import exact_cycles
from exactcycles.cycles.cycle import Cycle, proved_cycle
from exactcycles.cycles.recurrence import Recurrence
from exactcycles.errors import ComputationError, ProofError
from exactcycles.running.progress import Progress, silent

_ATTEMPTS = 3
# With so few periodic points algebra is quickest, unless a long parameter clusters its roots.
_FEW_POINTS, _SHORT_PARAMETER_BITS = 16, 24
# Above these, algebra is too slow.
_ALGEBRA_ON_LINE, _ALGEBRA_IN_PLANE = 1100, 256


def all_cycles(
    recurrence: Recurrence, period: int, progress: Progress = silent
) -> tuple[list[Cycle], int]:
    """Every isolated cycle of exact period, and how many more have shrunk onto shorter cycles."""
    if recurrence.degree < 2:
        return _linear(recurrence, period), 0
    points, count = recurrence.degree**period, cycle_count(period, recurrence.degree)
    found: list[Cycle] = []
    easy = points <= _FEW_POINTS and recurrence.parameter.height_bits() <= _SHORT_PARAMETER_BITS
    for attempt in range(0 if easy else _ATTEMPTS):
        from exactcycles.cycles.homotopy import guesses

        for index, guess in enumerate(guesses(recurrence, period, attempt), 1):
            found += _proved(recurrence, guess, attempt)
            progress("cycles", index / count)
        found = _distinct(found, 64 + 2 * _nearness(recurrence, attempt))
        if len(found) == count:
            return found, 0
    if points > (_ALGEBRA_IN_PLANE if recurrence.b else _ALGEBRA_ON_LINE):
        raise ComputationError(
            f"Only {len(found)} of the {count} cycles could be told apart; the others coincide "
            "or nearly so, and the period is too long to decide which."
        )
    return exact_cycles(recurrence, period)


def stable_cycles(recurrence: Recurrence, period: int) -> list[Cycle]:
    """The real ones."""
    if abs(recurrence.b) >= 1:
        return []
    return [c for c in all_cycles(recurrence, period)[0] if c.real and c.stability == "stable"]


def _linear(recurrence: Recurrence, period: int) -> list[Cycle]:
    gain = 1 - recurrence.f[1] - recurrence.b
    if period > 1 or gain == 0:
        return []
    return [Cycle(recurrence, 1, True, lambda _: recurrence.start([arb(recurrence.f[0] / gain)]))]


def _nearness(recurrence: Recurrence, attempt: int) -> int:
    """In bits, how close to a collision the parameter is allowed to be: a long one can be close."""
    return min(recurrence.parameter.height_bits(), 64 << 2 * attempt)


def _proved(recurrence: Recurrence, guess: list[acb], attempt: int) -> list[Cycle]:
    """The cycle near a guess, if it can be proved."""
    nearness = _nearness(recurrence, attempt)
    scale = abs(recurrence.radius_bits())
    guard = 3 * recurrence.rule(real=False).growth_bits(guess) + 2 * (nearness + scale) + 48
    with working_precision(2 * guard):
        rule = recurrence.rule(real=False)
        # Correcting all points at once converges from far rougher guesses than shooting does.
        for _ in range(30 + 3 * nearness):
            jacobian, defects = acb_mat(rule.defect_jacobian(guess)), acb_mat(rule.defects(guess))
            try:
                steps = jacobian.solve(defects, algorithm="approx").entries()
            except ZeroDivisionError:
                return []
            guess = [(x - step).mid() for x, step in zip(guess, steps, strict=True)]
            if max(magnitude(step.abs_upper()) for step in steps) < -guard // 2:
                break
        else:
            return []
        real = all(magnitude(x.imag.abs_upper()) < -guard // 2 for x in guess)
    try:
        return [proved_cycle(recurrence, [x.real for x in guess] if real else guess, guard)]
    except ProofError:
        return []


def _fingerprint(points: list[Number], size: arb) -> Number:
    """A sum over the turns of the cycle, of a function of all its points in their order."""
    weight, pole = arb(0.875), acb(0.1371, 0.2953)
    blend = reduce(lambda older, x: weight * older + x, points) / (1 - weight ** len(points))
    blends = accumulate(points, lambda older, x: weight * older + x, initial=blend)
    return sum(1 / (each / size - pole) for each in islice(blends, 1, None))


def _distinct(cycles: list[Cycle], bits: int) -> list[Cycle]:
    """Those that provably differ, by a sum over the points that does not depend on the first."""

    def signature(cycle: Cycle) -> acb:
        size = arb(2) ** cycle.recurrence.radius_bits()
        (total,) = cycle.enclose(lambda _, points: [_fingerprint(points, size)], bits)
        return acb(total)

    with working_precision(2 * bits + 64):
        signed = sorted(((signature(c), c) for c in cycles), key=lambda pair: pair[0].real.lower())
        kept, near = [], list[acb]()
        for ball, cycle in signed:
            near = [other for other in near if not other.real.upper() < ball.real.lower()]
            if not any(other.overlaps(ball) for other in near):
                kept.append(cycle)
                near.append(ball)
    return kept
