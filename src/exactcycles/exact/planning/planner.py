"""Which method answers a question, and at what cost."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from exactcycles.errors import InputError, listed, quoted
from exactcycles.exact.planning import ways
from exactcycles.exact.planning.normal_forms import normal_form
from exactcycles.exact.planning.ways import Way
from exactcycles.exact.product.offer import SCOPE
from exactcycles.exact.question import PolynomialQuestion
from exactcycles.maps.model import Map
from exactcycles.running.estimate import Estimate, estimated, no_cost
from exactcycles.running.machine import usable_memory
from exactcycles.running.methods import choose, ranked

if TYPE_CHECKING:
    from exactcycles.exact.elimination.cost import EliminationCost

METHODS = ("roots", "matrix", "elimination")

# A method that proves goes before one that checks, up to this many seconds of processor time:
# a minute on two cores for the maps of the paper, whose results have always been proved.
_CLASSICAL_PATIENCE, _PATIENCE = 120, 20
# Below this, the trials that estimate elimination would cost more than it could save.
_QUICK_SECONDS = 1.0
# A smaller job is suggested only if it takes less than this.
_PRACTICAL_SECONDS = 7 * 86400


class Planner:
    """The methods for one question, from which those that give up are struck."""

    def __init__(
        self, model: Map, question: PolynomialQuestion, asked: str | None, cores: int
    ) -> None:
        """InputError if the method that is asked for does not apply."""
        if asked not in (None, *METHODS):
            raise InputError(
                f"There is no method {quoted(asked)}; use roots, matrix or elimination."
            )
        self._model, self._question, self._asked, self._cores = model, question, asked, cores
        self._cost: EliminationCost | None = None
        self._may_eliminate = asked in (None, "elimination")
        self.ways = [way for way in self._special_ways(asked) if way]
        if not self.ways and not self._may_eliminate:
            raise InputError(f"{self._scope(asked)}; leave out --method.")

    def _special_ways(self, asked: str | None) -> list[Way | None]:
        model, question, cores = self._model, self._question, self._cores
        if self._may_eliminate and (linear := ways.linear_way(model, question)):
            self._may_eliminate = False
            return [linear]
        if not question.is_about_multipliers:
            if self._may_eliminate and len(model.states) == 1:
                self._may_eliminate = False
                return [ways.line_orbit_way(model, question)]
            form = question.kind == "neimark-sacker" and not asked and normal_form(model)
            by_determinant = ways.determinant_way(model, form) if form else None
            self._may_eliminate &= by_determinant is None
            return [by_determinant]
        if asked == "elimination":
            return []
        if model.is_classical:
            self._may_eliminate = False
            return list(ways.classical_ways(model, question, asked, cores))
        found: list[Way | None] = []
        if form := normal_form(model):
            found += ways.substitution_ways(model, form, question, asked, cores)
        return [*found, None if asked == "roots" else ways.matrix_way(model, question, cores)]

    def _scope(self, asked: str | None) -> str:
        if not self._question.is_about_multipliers:
            return f"`{self._question.kind}` is found by elimination only"
        if asked == "roots":
            return SCOPE
        return "The matrix method is for nonlinear polynomial maps of the line, and Hénon's"

    def _candidates(self) -> list[Way]:
        """The methods that are left, with elimination among them unless another is quick."""
        period = self._question.steps
        seconds = [estimated(way.estimate_for, period).seconds for way in self.ways]
        if self._may_eliminate and min(seconds, default=_QUICK_SECONDS) >= _QUICK_SECONDS:
            way, self._cost = ways.elimination_way(self._model, self._question)
            estimated(way.estimate_for, period)
            is_direct = self._cost.is_proved(period)
            plan = replace(way.run, proved=is_direct, long_calls=is_direct)
            self.ways.append(replace(way, run=plan))
            self._may_eliminate = False
        patience = _CLASSICAL_PATIENCE if self._model.is_classical else _PATIENCE
        self.ways = [replace(way, head_start=patience * way.run.proved) for way in self.ways]
        return self.ways

    def best(self) -> tuple[Way, Estimate]:
        """The best method that is left, whether it fits or not."""
        way = ranked(self._candidates(), self._question.steps)[0]
        return way, estimated(way.estimate_for, self._question.steps)

    def choose(
        self, force: bool, later: Callable[[int], Estimate] = no_cost
    ) -> tuple[Way, Estimate]:
        """The best method that is left. InputError if it cannot fit, with what would."""
        try:
            return choose(self._candidates(), self._question.steps, force=force, later=later)
        except InputError as refusal:
            if not (names := self._to_fix()):
                raise
            raise InputError(
                f"{str(refusal).removesuffix('.')}, and period {self._question.period} would fit "
                f"with {listed(names)} fixed by --set."
            ) from None

    def strike(self, way: Way) -> bool:
        """Leave out a method that gave up, and say whether another is left."""
        self.ways.remove(way)
        return bool(self.ways) or self._may_eliminate

    def _to_fix(self) -> tuple[str, ...]:
        """The fewest of the last parameters without which the job would fit, if any will do."""
        parameters, question = self._model.parameters, self._question
        # With no variable left there would be nothing to ask.
        most = len(parameters) - (question.kind not in ("multiplier", "dynatomic"))
        for names in (parameters[-count:] for count in range(1, most + 1)):
            if any(
                cost.memory <= usable_memory() and cost.seconds <= _PRACTICAL_SECONDS
                for cost in self._costs_without(names)
            ):
                return names
        return ()

    def _costs_without(self, names: tuple[str, ...]) -> Iterator[Estimate]:
        """Of each method, with these parameters at some small values."""
        period = self._question.steps
        if self._cost:
            # Its trials take a second, so they are not repeated.
            self._cost.fixed = frozenset(names)
            yield estimated(self._cost.estimate, period)
        with suppress(InputError, ZeroDivisionError):
            model = self._model.at({name: Fraction(2 * k + 3) for k, name in enumerate(names)})
            for way in Planner(model, self._question, self._asked, self._cores).ways:
                yield estimated(way.estimate_for, period)
