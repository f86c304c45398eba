"""What elimination will cost, from trials at the periods that are cheap.

No formula gives the number of cycles of a map of several states, nor the degrees of their
polynomial. Both grow geometrically, so they are measured at short periods and extrapolated.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import comb, log2, prod

from exactcycles.arithmetic.algebra.groebner import Budget, OverBudgetError
from exactcycles.arithmetic.algebra.polynomial_ring import coefficients_in, degree_in
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.exact.elimination.method import Elimination, first_size
from exactcycles.exact.elimination.samplers import STEP_SECONDS, Pilot, line_seconds
from exactcycles.exact.parts import Target
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.runner import Runner

# All trials together may take about a second, and so may the lines that measure the degrees.
_TRIAL_WORK, _SURVEY_SECONDS = 8e5, 0.6
_TRIAL_PERIODS, _TRIAL_LINE_POINTS = 24, 130
# Up to this many points, the direct route gets seconds where primes would take longer still.
_FEW_POINTS, _PATIENT_WORK = 16, 3e6


@dataclass(frozen=True)
class JobSize:
    """The measures of one period's job."""

    points: float
    roots: float
    """The degree in lam."""
    sample_seconds: float
    setup_seconds: float
    degrees: tuple[float, ...] = ()


class EliminationCost:
    """Estimates for one question, at any period."""

    def __init__(self, method: Elimination, preperiod: int, target: Target | None) -> None:
        """With no target, lam stays a variable."""
        self._method, self._preperiod, self._target = method, preperiod, target
        self._values = target.count if target else 0
        self._budget = Budget(_TRIAL_WORK)
        self._pilots: list[Pilot] = []
        self._exhausted = False
        self.fixed: frozenset[str] = frozenset()
        """Parameters to count as if they were set."""

    def _orbits(self, period: int) -> OrbitType:
        return OrbitType(period, preperiod=self._preperiod)

    def _trials(self, period: int) -> list[Pilot]:
        """The pilots of the periods from 1, as far towards this one as is cheap."""
        line = self._method.line
        while not self._exhausted and (trial := len(self._pilots) + 1) <= period:
            self._exhausted = True
            if trial <= _TRIAL_PERIODS and not (line and line.degree**trial > _TRIAL_LINE_POINTS):
                with suppress(OverBudgetError):
                    self._pilots.append(self._method.pilot(self._orbits(trial), self._budget))
                    self._exhausted = False
        return self._pilots[:period]

    def _size(self, period: int) -> JobSize:
        model, line, pilots = self._method.model, self._method.line, self._trials(period)
        states = len(model.states)
        if len(pilots) == period:
            last = pilots[-1]
            return JobSize(
                last.points, last.sampler.degree, last.sampler.seconds, last.setup_seconds
            )
        if line:
            points, size = float(line.degree) ** period, period * (2 if self._method.odd else 1)
            seconds = line_seconds(points, size)
            return JobSize(points, points / size, seconds, seconds)
        if not pilots:
            # Bézout's bound, since even period 1 was too much to try.
            points = float(model.degree + 1) ** (states * (period + self._preperiod))
            setup = max(_TRIAL_WORK, points**3) * STEP_SECONDS
            return JobSize(points, points * states, 1e-8 * points**3, setup)
        last, earlier, steps = pilots[-1], pilots[-3:][0], period - len(pilots)
        span = len(pilots[-3:]) - 1

        def grown(new: float, old: float, least: float) -> float:
            rate = (new / old) ** (1 / span) if span and old else float(model.degree) ** states
            return float(new * max(rate**steps, (period / len(pilots)) ** least))

        points = grown(last.points + 1, earlier.points + 1, 0)
        return JobSize(
            points,
            points * states / period,
            last.sampler.seconds * (points / (last.points + 1)) ** 2.5 * period / len(pilots),
            grown(last.setup_seconds, earlier.setup_seconds, 3),
        )

    def _with_degrees(self, period: int, size: JobSize) -> JobSize:
        """The degrees are nearly proportional to the number of points."""
        model = self._method.model
        count = len(model.parameters)
        for trial, pilot in reversed(list(enumerate(self._trials(period), start=1))):
            seconds = pilot.sampler.seconds * first_size(pilot) * (count + 1)
            if seconds < _SURVEY_SECONDS and (pilot.sampler.degree or trial == period):
                with suppress(ProofError):
                    degrees = self._method.shape(self._orbits(trial), Runner()).degrees
                    scale = size.points / pilot.points if trial < period else 1
                    return replace(size, degrees=tuple(scale * degree for degree in degrees))
        sides = [side for f in model.rational_components for side in (f.top, f.bottom)]
        weights = list(map(max, zip(*(side.degrees() for side in sides), strict=True)))
        return replace(
            size, degrees=tuple(int(w) * size.points for w in weights[len(model.states) :])
        )

    def estimate(self, period: int) -> Estimate:
        """The cost at this period."""
        size = self._size(period)
        is_small = size.points <= 2 * _FEW_POINTS and len(self._trials(period)) == period
        if is_small and self._method.direct(self._orbits(period)):
            return self._at_target(period)
        cost = self._modular(self._with_degrees(period, size))
        if is_small and size.points <= _FEW_POINTS and not self.fixed:
            work = min(cost.seconds / STEP_SECONDS / 2, _PATIENT_WORK)
            if self._method.direct(self._orbits(period), work):
                return self._at_target(period)
        return cost

    def _at_target(self, period: int) -> Estimate:
        """What is left to do once the direct route has found P_n."""
        seconds, memory, values = 0.3, BASE_MEMORY, float(max(self._values, 1))
        classes = [self._orbits(period)]
        if self._method.odd and period % 2 == 0:
            classes.append(OrbitType(period // 2, -1))
        for poly, _ in (
            f for found in map(self._method.direct, classes) if found for f in found[0]
        ):
            degrees = zip(self._method.model.parameters, poly.degrees(), strict=False)
            box = prod(values * int(d) + 1 for name, d in degrees if name not in self.fixed)
            # A product of k polynomials in the same t monomials has at most this many terms.
            others = len({powers[:-1] for powers in poly.monoms()}) - 1
            terms = min(box, float(comb(int(values) + others, others)))
            is_linear = degree_in(poly, -1) == 1
            if is_linear and len(poly) == 2 and self._target:
                terms = min(terms, self._target.terms)
            norms = [sum(abs(int(c)) for c in row.coeffs()) for row in coefficients_in(poly) if row]
            # Over the roots of unity, A + B lam^k has the geometric mean max(|A|, |B|).
            growth = log2(max(norms) if len(norms) <= 2 else sum(norms))
            size = terms * (values * growth + 1) / 8
            passes = 10 * log2(values + 1) if is_linear else values * degree_in(poly, -1)
            seconds += 1e-5 * terms + 1e-9 * size * passes
            memory += 300 * (terms + values) + 8 * size
        return Estimate(seconds, memory)

    def is_proved(self, period: int) -> bool:
        """Whether `estimate` found the polynomial of this period directly."""
        return self._method.direct(self._orbits(period), 0) is not None

    def _modular(self, size: JobSize) -> Estimate:
        names, roots = self._method.model.parameters, max(self._values, 1)
        free = [d for name, d in zip(names, size.degrees, strict=True) if name not in self.fixed]
        grid, outputs = prod(roots * d + 1 for d in free), 1 if self._values else size.roots + 1
        bits = roots * (1.2 * sum(size.degrees) + size.points * self._method.coefficient_bits())
        primes = (bits + 40) / (61 if self._method.line else 30) + 0.5
        lines = (len(free) + 3) * (2 * sum(free) + 4 * size.points)
        handling = 1e-5 + 3e-6 * outputs * (len(free) + 1) + 1e-7 * roots
        seconds = (primes * grid + lines) * (
            size.sample_seconds + handling
        ) + 2 * size.setup_seconds
        memory = grid * (300 * (1 + primes / 4) + outputs * (60 * primes + 300 + bits))
        working = 3000 * size.points if self._method.line else 1500 * size.points**2
        return Estimate(seconds, 2 * BASE_MEMORY + memory + working + min(4e6 * seconds, 8e8))
