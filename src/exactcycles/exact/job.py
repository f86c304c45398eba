"""Finding a polynomial's factors: the estimate, the process to work in, and the fallback."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from os import PathLike, fspath

from exactcycles.arithmetic.algebra.groebner import OverBudgetError
from exactcycles.errors import InputError, ProofError
from exactcycles.exact.assembly import Assembly
from exactcycles.exact.planning.planner import Planner
from exactcycles.exact.question import CycleFindings, PolynomialQuestion
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Factor
from exactcycles.running.estimate import Estimate, no_cost
from exactcycles.running.interruptible import interruptibly, needs_worker
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import open_runner, require_resources

Solution = tuple[tuple[Factor, ...], CycleFindings]

_TRIAL_SECONDS = 1

_log = logging.getLogger("exactcycles")


@dataclass(frozen=True)
class PolynomialJob:
    """A question about a map, and how it may use the machine. Without a scheduler it pickles."""

    model: Map
    question: PolynomialQuestion
    odd: bool
    variables: tuple[str, ...]
    method: str | None = None
    thorough: bool = False
    cores: int = 1
    force: bool = False
    checkpoint: str | PathLike[str] | None = None
    scheduler: object = None

    def solve(
        self, progress: Progress, most_seconds: float = inf, root_digits: int | None = None
    ) -> Solution:
        """Admit the job, and run it where Ctrl-C can stop it."""
        planner = self._planner()
        if most_seconds < inf and planner.best()[1].seconds > most_seconds:
            raise OverBudgetError
        later = no_cost if root_digits is None else self._cost_of_roots(root_digits)
        way, estimate = planner.choose(self.force, later)
        has_long_calls = way.run.long_calls or (self.thorough and self.cores == 1)
        if not (has_long_calls and self.scheduler is None and needs_worker(estimate.seconds)):
            return self._run(progress, planner)
        require_resources(self.checkpoint, None)
        # A path of the caller's own class may not pickle.
        job = replace(self, checkpoint=None if self.checkpoint is None else fspath(self.checkpoint))
        return interruptibly(job._run, estimate.seconds, progress)

    def _planner(self) -> Planner:
        return Planner(self.model, self.question, self.method, self.cores)

    def _run(self, progress: Progress, planner: Planner | None = None) -> Solution:
        """By the best method; and if that gives up, by the next."""
        planner, parts = planner or self._planner(), self.question.parts(self.odd)
        way, estimate = planner.best()
        while True:
            findings = CycleFindings()
            with open_runner(
                seconds=estimate.seconds,
                jobs=self.cores,
                progress=progress,
                checkpoint=self.checkpoint,
                scheduler=self.scheduler,
            ) as runner:
                assembly = Assembly(
                    self.model, self.question, self.variables, self.thorough, runner
                )
                try:
                    return assembly.factors(parts, way.run, findings), findings
                except ProofError as failure:
                    if not planner.strike(way):
                        raise
                    try:
                        way, estimate = planner.choose(self.force)
                    except InputError:
                        raise failure from None
                    _log.info("%s Another method takes over.", failure)

    def _cost_of_roots(self, digits: int) -> Callable[[int], Estimate]:
        from exactcycles.exact.roots.cost import expected_degree, listing_cost

        model, asked = self.model, self.question
        degree = expected_degree(model, asked, self._trial_degree)
        return lambda n: listing_cost(model, asked.kind, asked.target, n, degree(n), digits)

    def _trial_degree(self, steps: int, preperiod: int) -> int:
        """The degree of the answer to a shorter question, or 0 if even that is not quick."""
        period = steps * self.question.period // self.question.steps
        question = replace(self.question, period=period, preperiod=preperiod)
        trial = PolynomialJob(self.model, question, self.odd, self.variables)
        try:
            factors, _ = trial.solve(silent, _TRIAL_SECONDS)
        except OverBudgetError:
            return 0
        return sum(factor.degree for factor in factors)
