"""What is asked of a map, and what a method gives back for it."""

from collections.abc import Callable
from dataclasses import dataclass

from exactcycles.arithmetic.algebra.polynomial_ring import PARAMETER, Product, Ratio
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.parts import Part, Target, parts_of
from exactcycles.records.polynomial import Kind
from exactcycles.running.runner import Runner


@dataclass(frozen=True)
class PolynomialQuestion:
    """A kind of polynomial, with all that determines it but the map."""

    kind: Kind
    period: int
    target: Target | None = None
    """The values of lam; None keeps it, or the state, as a variable."""
    preperiod: int = 0
    half: bool = False

    @property
    def steps(self) -> int:
        """The period that has to be worked with."""
        return self.period // 2 if self.half else self.period

    @property
    def values(self) -> int:
        """How many values lam takes, or 0 if it stays a variable."""
        return self.target.count if self.target else 0

    @property
    def is_about_multipliers(self) -> bool:
        """Whether the answer is P_n, or a value of it."""
        return self.kind not in ("neimark-sacker", "dynatomic", "misiurewicz")

    def parts(self, odd: bool) -> list[Part]:
        """The parts whose product is the answer."""
        if self.half:
            return [Part(OrbitType(self.steps, -1), None, "symmetric")]
        if self.is_about_multipliers:
            return parts_of(self.period, self.target, odd)
        return [Part(OrbitType(self.period, preperiod=self.preperiod), self.target)]


@dataclass
class CycleFindings:
    """What a method learns on the way, for the record's remarks and guarantee."""

    cycles: bool = False
    """There is an isolated cycle of the period."""
    always: bool = False
    """One meets the condition at every parameter, and is left out."""
    curve: bool = False
    """A curve of periodic points is left out."""
    through_pole: int = 0
    """How many critical points are left out that meet the condition through a pole or infinity."""
    poles: bool = False
    """Parameters at which a critical orbit meets a pole or infinity are left out."""
    shorter: int = 0
    """How many roots of a dynatomic polynomial have a shorter period or preperiod."""
    checked: bool = False
    """The result rests on random evaluations."""


PartEvaluator = Callable[[Part], Product]
"""A part's polynomial, with its multiplicity. Parts come in their order."""


@dataclass(frozen=True)
class MethodPlan:
    """How a method runs."""

    evaluator: Callable[[Runner, CycleFindings], PartEvaluator]
    """Its function may raise ProofError, and another method may then be tried."""
    inner: Ratio = PARAMETER
    """The method's t, as a function of the user's first parameter."""
    proved: bool = True
    """False if its result is expected to be only checked."""
    long_calls: bool = True
    """False if it leaves its long FLINT calls to the runner's workers."""
