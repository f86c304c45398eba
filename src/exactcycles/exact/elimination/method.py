"""Elimination as a method: directly where that is quick, and otherwise modulo primes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random

from flint import nmod_poly

from exactcycles.arithmetic.algebra.groebner import Budget, OverBudgetError
from exactcycles.arithmetic.algebra.polynomial_ring import Product
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, ProofError
from exactcycles.exact.elimination.cycle_rings import step_relations
from exactcycles.exact.elimination.denominators import DegreeSurvey, survey
from exactcycles.exact.elimination.direct import by_groebner_bases, by_resultants
from exactcycles.exact.elimination.observables import Observable, Observation
from exactcycles.exact.elimination.reconstruction import reconstructed
from exactcycles.exact.elimination.samplers import Pilot, line_pilot, random_sample, state_pilot
from exactcycles.exact.elimination.sampling import Sampling
from exactcycles.exact.onset_roles import at_part
from exactcycles.exact.parts import Target
from exactcycles.exact.question import CycleFindings
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map
from exactcycles.running.runner import Runner

# The work allowed to the direct route before primes are tried: a few tenths of a second.
QUICK_WORK = 3e5
_ATTEMPTS = 3


@dataclass
class _Trial:
    """What has been worked out for one class of cycles."""

    allowed: float = 0
    direct: tuple[Product, bool] | None = None
    pilot: Pilot | None = None
    shape: DegreeSurvey | None = None


class Elimination:
    """The polynomials of one observable of an algebraic map. An estimate's trials are kept."""

    def __init__(self, model: Map, observable: Observable) -> None:
        self.model = model
        self.line = line = LineMap.of(model) if len(model.states) == 1 else None
        self.odd = line is not None and line.odd_form is not None
        self._trials: dict[OrbitType, _Trial] = {}
        self._direct: Callable[[OrbitType, Budget], tuple[Product, bool]]
        if line:
            self.line = centred = line.odd_form or line
            self._direct = lambda cycles, budget: by_resultants(centred, cycles, self.odd, budget)
        else:
            self._observation = seen = Observation(step_relations(model), OrbitType(1), observable)
            self._direct = lambda cycles, budget: by_groebner_bases(
                model, replace(seen, orbits=cycles), budget
            )

    def direct(self, cycles: OrbitType, work: float = QUICK_WORK) -> tuple[Product, bool] | None:
        """The proved polynomial, and whether a curve is left out; None if it takes more work."""
        trial = self._trials.setdefault(cycles, _Trial())
        if trial.direct is None and work > trial.allowed:
            trial.allowed = work
            with suppress(OverBudgetError):
                trial.direct = self._direct(cycles, Budget(work))
        return trial.direct

    def pilot(self, cycles: OrbitType, budget: Budget, attempt: int = 0) -> Pilot:
        """The sampler for a class of cycles. OverBudgetError if it takes too long to set up."""
        trial = self._trials.setdefault(cycles, _Trial())
        if trial.pilot is None or attempt:
            random = Random(f"{self.model.name} {attempt}")
            sample, trial.shape = random_sample(random, len(self.model.parameters)), None
            if self.line:
                trial.pilot = line_pilot(self.line, cycles, self.odd, sample)
            else:
                trial.pilot = state_pilot(replace(self._observation, orbits=cycles), sample, budget)
        return trial.pilot

    def shape(self, cycles: OrbitType, runner: Runner, attempt: int = 0) -> DegreeSurvey:
        """The degrees of a class's polynomial. ProofError if too many primes are unlucky."""
        pilot, trial = self.pilot(cycles, Budget()), self._trials[cycles]
        if trial.shape is None:
            sampling = Sampling(pilot.sampler, runner, f"survey {attempt}")
            trial.shape = survey(sampling, len(self.model.parameters), first_size(pilot))
        return trial.shape

    def value(
        self, runner: Runner, cycles: OrbitType, target: Target | None, findings: CycleFindings
    ) -> Product:
        """The polynomial of a class of cycles at a target."""
        if found := self.direct(cycles):
            findings.curve |= found[1]
            return at_part(found[0], target, findings)
        findings.checked = True
        for attempt in range(_ATTEMPTS):
            runner.progress("equations of the cycles", 0)
            pilot = self.pilot(cycles, Budget(), attempt)
            runner.progress("equations of the cycles", 1)
            minimal = tuple(map(int, target.polynomial.coeffs())) if target else ()
            always = _multiplicity(minimal, pilot.polynomial) if target else 0
            try:
                shape = self.shape(cycles, runner, attempt)
                sampling = Sampling(pilot.sampler, runner, f"values {attempt}")
                poly = reconstructed(
                    sampling, shape, minimal, always, self._most_bits(pilot, target)
                )
            except ProofError:
                continue
            findings.cycles |= pilot.sampler.degree > 0
            findings.curve |= pilot.curve
            findings.always |= always > 0
            return [(poly, 1)]
        raise ComputationError(
            "Evaluation modulo primes gave no polynomial that could be confirmed."
        )

    def coefficient_bits(self) -> float:
        """The size of the map's own coefficients."""
        sides = (side for f in self.model.rational_components for side in (f.top, f.bottom))
        return max(c.bit_length() for side in sides for c in side.coeffs())

    def _most_bits(self, pilot: Pilot, target: Target | None) -> float:
        """So far past any coefficient that has been met, that an unlucky prime is likelier."""
        values = target.count * (1 + target.polynomial.height_bits()) if target else 1
        weight = max(
            f.top.total_degree() + f.bottom.total_degree() for f in self.model.rational_components
        )
        return float(
            2000 + 20 * values * pilot.points * (self.coefficient_bits() + 4) * max(int(weight), 1)
        )


def first_size(pilot: Pilot) -> int:
    """How many values to take on a line at first: enough for most maps."""
    return 4 * pilot.points + 16


def _multiplicity(minimal: tuple[int, ...], poly: nmod_poly) -> int:
    factor, count = nmod_poly(list(minimal), poly.modulus()), 0
    while not poly % factor:
        poly, count = poly / factor, count + 1
    return count
