"""One root product: whose roots are wanted, and one root's way from a guess to a proved ball."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import acb, arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.exact.parts import Target
from exactcycles.exact.product.refinement import certify_all, refine_all
from exactcycles.families.family import CycleEquations, Family
from exactcycles.solving.continuation import follow
from exactcycles.solving.newton import Vector, certify, converge


class Start(NamedTuple):
    """A guess in floating point. Unless it is real, it stands for its complex conjugate too."""

    value: int
    """The index of its multiplier in `Problem.multipliers()`."""
    point: complex
    parameter: complex
    real: bool
    stopped_at: complex | None = None
    """The multiplier that the guess is for, if floating point could not go all the way."""


@dataclass(frozen=True)
class Problem:
    """The cycles of one type in one family, and the multipliers that they are to have."""

    family: Family
    cycles: OrbitType
    target: Target | None
    digit_bits: int = 0
    """The second variable is 2^-digit_bits: b for the Hénon map, lam where there is no target."""

    def multipliers(self) -> list[arb | acb]:
        """The values of the multiplier, with one of each pair of conjugates."""
        return self.target.values() if self.target else [self._small()]

    def equations(self, multiplier: Number) -> CycleEquations:
        """The equations to solve at one of those values."""
        return self.family.equations(self.cycles, multiplier, self._small())

    def _small(self) -> arb:
        return arb((1, -self.digit_bits))

    @property
    def box_bits(self) -> int:
        """Accuracy that tells any two roots apart, with room to spare."""
        return 64 + 8 * self.cycles.period


def enclose_roots(problem: Problem, starts: list[Start], bits: int) -> list[arb | acb]:
    """For each start, a ball of radius about 2^-bits that holds a root of the polynomial."""
    try:
        return _enclosed(problem, starts, bits, careful=False)
    except ProofError:
        # One awkward root should cost these few again, and not the whole product.
        return _enclosed(problem, starts, bits, careful=True)


def _enclosed(problem: Problem, starts: list[Start], bits: int, careful: bool) -> list[arb | acb]:
    """If `careful`, with twice the guard bits, from guesses that Newton's method has settled."""
    extra = 4 * _nearness_to_onset(problem) if any(s.stopped_at for s in starts) else 0
    guard = (problem.equations(arb(0)).guard_bits + extra) * (2 if careful else 1)
    with working_precision(bits + 2 * guard + 64):
        multipliers = problem.multipliers()
        systems = {k: problem.equations(multipliers[k]) for k in {s.value for s in starts}}
        each = [systems[start.value] for start in starts]
        with working_precision(2 * guard + 32):
            guesses = [_guess(problem, start, multipliers[start.value]) for start in starts]
            if careful:
                enclosures: list[Vector] = [
                    certify(system, converge(system, guess, 2 * guard), 4 * guard, 2 * guard)
                    for system, guess in zip(each, guesses, strict=True)
                ]
            else:
                enclosures = certify_all(each, guesses, guard)
            for equations, enclosure in zip(each, enclosures, strict=True):
                require_exact_period(equations, enclosure, problem.family.odd)
        refined = refine_all(each, enclosures, bits, guard)
        return [equations.parameter(u) for equations, u in zip(each, refined, strict=True)]


def _nearness_to_onset(problem: Problem) -> int:
    """About -log2 of the distance to 1 from the nearest multiplier."""
    target = problem.target
    with working_precision(64 + 2 * (target.value.denominator.bit_length() if target else 0)):
        return max(0, *(-magnitude((1 - value).abs_upper()) for value in problem.multipliers()))


def _guess(problem: Problem, start: Start, multiplier: Number) -> Vector:
    def ball(value: complex) -> Number:
        return arb(value.real) if start.real else acb(value)

    def equations_at(value: Number) -> CycleEquations:
        return problem.family.path_equations(problem.cycles, value)

    u = [ball(start.point), ball(start.parameter)]
    if start.stopped_at is not None:
        # The equations are singular at multiplier 1, so no step goes more than halfway there.
        here = ball(start.stopped_at)
        while abs(here - multiplier) * 4 > abs(1 - multiplier):
            origin, here = here, ((here + multiplier) / 2).mid()
            u = follow(equations_at, u, here, 1, origin)
    return problem.family.unknowns(problem.cycles, u)


def require_exact_period(equations: CycleEquations, enclosure: Vector, odd: bool) -> None:
    """Prove that the enclosed cycle does not close sooner; for an odd map, not even up to sign."""
    points = equations.orbit(enclosure)
    gaps = [points[d] - points[0] for d in proper_divisors(equations.period)]
    if odd:
        gaps += [points[0], *(points[d] + points[0] for d in proper_divisors(equations.period))]
    if not all(gap.abs_lower() > 0 for gap in gaps):
        raise ProofError("A solution could not be told from a cycle of a shorter period.")
