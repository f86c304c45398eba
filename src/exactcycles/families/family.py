"""What a family may know beyond its formula.

A tuned evaluator gives the values of `orbit_system` with fewer products. Its unknowns are one point
of the cycle, then the parameter, as real balls, complex balls or NumPy arrays. Each Jacobian is
taken in reverse mode: with `before` and `after` the products of f' over the steps before and after
a point, `slope` accumulates the derivative of the multiplier with respect to that point.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, ClassVar, Protocol

from flint import arb, fmpq

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.arithmetic.reals import MAX_DECIDING_BITS, Exact, Real, compare
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.kneading import RISING, Word
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Equations, Vector

Lazy = Callable[[], Number]
"""A constant, computed at the precision that is current when it is called."""


class OrbitEquations(Equations, Protocol):
    """The equations of a cycle, which also give its points."""

    def orbit(self, u: Vector) -> list[Number]:
        """The points x_0, ..., x_n."""


class CycleEquations(OrbitEquations, Protocol):
    """The equations of a cycle with a given multiplier, as the root product needs them."""

    @property
    def period(self) -> int:
        """The number of steps."""

    def parameter(self, u: Vector) -> Number:
        """The parameter in which the family's polynomials are written."""


class Family(ABC):
    """All that is special to a family: who belongs, its form, its degrees, and its equations.

    Its polynomials are monic in a parameter t, which is `papers_scale` times the paper's.
    """

    name: ClassVar[str]
    """Part of the keys of checkpoints, so it never changes."""
    degree_of_map: ClassVar[int]
    odd: ClassVar[bool] = False
    slope_bound: ClassVar[Fraction]
    """Of the growth of a cycle's derivative in one step, where every parameter has size 1."""
    # For the size estimate only: the answer's bits per degree, and products per step of the map.
    bits_per_degree: ClassVar[float]
    products: ClassVar[float]

    named: ClassVar[tuple[str, str]]
    """The named map and its variable t, in which the polynomials of every member are found."""
    papers_parameter: ClassVar[str]
    papers_scale: ClassVar[int] = 1
    iteration: ClassVar[str]
    """The paper's form as text, with a place for each of its parameters."""
    pictured_windows: ClassVar[int]
    """The longest period that a diagram marks by default."""
    pictured_bulbs: ClassVar[tuple[int, int]] = 0, 0
    """The longest period of bulbs: by default, and before doubles cannot resolve the smallest."""

    @abstractmethod
    def conjugacy(self, model: Map) -> tuple[RationalFunction, ...] | None:
        """If an algebraic map belongs: t, and any further parameter, as functions of its own."""

    @abstractmethod
    def coefficients(self, parameter: Any) -> tuple[Any, ...]:
        """Of x^0, x^1, ... in the paper's form, where its parameter is an element of any ring."""

    @abstractmethod
    def original_degree(self, period: int) -> int:
        """The degree in t of the onset factor that no shorter cycle accounts for."""

    @abstractmethod
    def degree_for(self, period: int, size: int) -> int:
        """The degree in t of a determinant of this size, in the multipliers of this period."""

    def cycles(self, cycles: OrbitType) -> int:
        """How many cycles there are of this type."""
        return cycle_count(cycles.period, self.degree_of_map)

    @abstractmethod
    def degree(self, cycles: OrbitType) -> int:
        """The degree of their multiplier polynomial in the parameter."""

    def leading_coefficient(self, cycles: OrbitType) -> int:
        """In size, that of the highest power of the parameter when P_n is monic in lam."""
        return 1

    @abstractmethod
    def centres(self, cycles: OrbitType) -> tuple[Any, Any]:
        """The critical point and the parameter, as arrays, at each superstable cycle."""

    @abstractmethod
    def path_equations(self, cycles: OrbitType, multiplier: Number) -> CycleEquations:
        """The equations to follow from the centres."""

    def equations(self, cycles: OrbitType, multiplier: Number, b: arb) -> CycleEquations:
        """The equations to solve."""
        return self.path_equations(cycles, multiplier)

    def unknowns(self, cycles: OrbitType, path_end: Vector) -> Vector:
        """A start for `equations`, from a solution of `path_equations`."""
        return path_end


class PlaneFamily(Family):
    """x_(k+1) = f(x_k) + b x_(k-1). The root product finds it at a tiny b, from the roots of f."""

    line: ClassVar[Family]
    """The family of f."""
    weight_of_b: ClassVar[int]
    """The degree of a multiplier polynomial in b, over that in t."""

    def coefficients(self, parameter: Any) -> tuple[Any, ...]:
        return self.line.coefficients(parameter)

    def original_degree(self, period: int) -> int:
        return self.line.original_degree(period)

    def degree_for(self, period: int, size: int) -> int:
        return self.line.degree_for(period, size)

    def degree(self, cycles: OrbitType) -> int:
        return self.line.degree(cycles)

    def centres(self, cycles: OrbitType) -> tuple[Any, Any]:
        return self.line.centres(cycles)

    def path_equations(self, cycles: OrbitType, multiplier: Number) -> CycleEquations:
        return self.line.path_equations(cycles, multiplier)

    @abstractmethod
    def whole_in_b(self, first: list[int], drop: int) -> list[int]:
        """The coefficient of t^(degree - drop) in powers of b, from those up to b^degree."""

    @abstractmethod
    def frame(self, height: float) -> tuple[float, float]:
        """A range of the paper's parameter that holds the curves of stability for |b| <= height."""


class KneadingFamily(Family):
    """A family of the line whose windows are named by kneading words."""

    laps: int
    letters: str
    lowest: fmpq
    """The onset of period 1."""
    highest: fmpq
    """Past this the critical orbit escapes."""
    tip: Word
    """The itinerary there: one lap, and then another for ever."""
    sides: tuple[int, ...]
    """The signs that the parameter can have: r and -r fold to the same cubic map."""

    @abstractmethod
    def critical_point(self) -> arb:
        """The critical point whose itinerary is the word."""

    @abstractmethod
    def step(self, x: arb, parameter: arb) -> arb:
        """The image of x, folded onto the critical point's side if the map is odd."""

    @abstractmethod
    def lap(self, x: arb, critical: arb) -> int | None:
        """The lap that provably holds x."""

    @abstractmethod
    def cycle(self, word: Word, multiplier: Number) -> OrbitEquations:
        """The equations of the cycle with this word and this multiplier."""

    @abstractmethod
    def height(self, x: arb) -> arb:
        """Where a point of the cycle lies for the folded map."""

    @abstractmethod
    def spell(self, word: Word, side: int) -> str:
        """The word as users see it, with one letter for each point of the cycle."""

    @abstractmethod
    def read(self, text: str) -> tuple[Word, int]:
        """The word and side that `spell` would have to be given to write `text`."""

    def kneading(self, value: Real, length: int, nudge: int = 0) -> Word:
        """The laps of f(c), f(f(c)), ..., up to the first point that cannot be told from c.

        A nudge of -1 or 1 moves the parameter that way by a hair, off any superstable point.
        """
        if compare(value, Exact(self.lowest)) <= 0:
            return bytes([RISING]) * length
        if compare(value, Exact(self.highest)) >= 0:
            return (self.tip[:1] + self.tip[1:] * length)[:length]
        bits, laps = 256, bytearray()
        while len(laps) < length and bits <= MAX_DECIDING_BITS + 8 * length:
            with working_precision(bits):
                parameter = value.ball(bits) + nudge * arb((1, -64 - 8 * length))
                x = critical = self.critical_point()
                laps.clear()
                while len(laps) < length:
                    x = self.step(x, parameter)
                    if (lap := self.lap(x, critical)) is None:
                        break
                    laps.append(lap)
            bits *= 2
        return bytes(laps)
