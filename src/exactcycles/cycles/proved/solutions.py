"""One solution of an itinerary's equations, and the sign of any formula at its points.

No ball shows that a formula is exactly 0. For that, some states are guessed: as round numbers, or
else as algebraic ones. A guess is kept if its own equation holds identically, given the others that
are kept. The remaining equations then have a solution by interval Newton, and the whole lies in
balls over which the Jacobian is regular. So it is the solution, and the guesses are its states.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from flint import arb, arb_mat

from exactcycles.arithmetic.balls import widened, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.cycles.proved.algebraic_values import algebraic_guess, is_zero_at
from exactcycles.cycles.proved.exact_values import (
    EXACT_VALUES,
    ExactValue,
    NotExact,
    round_points,
    short_rational,
)
from exactcycles.cycles.proved.itineraries import ItinerarySystem, slopes_of
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import PI, ZERO, Expression, number, replaced, symbol, symbols_in
from exactcycles.maps.pieces import Itinerary
from exactcycles.solving.linear import Matrix, Vector, identity, product, rows_of
from exactcycles.solving.newton import certify
from exactcycles.solving.real_roots import Algebraic

_FIRST_BITS, _ROUND_BITS, _MOST_ROUND_BITS, _ALGEBRAIC_BITS = 64, 192, 4096, 1024

Known = Mapping[str, Expression | Algebraic]
"""The exact values of some unknowns, by name."""


class Solution:
    """`points(bits)` gives balls around it. It is regular, unless its `exact` points are given."""

    def __init__(
        self,
        system: ItinerarySystem,
        points: Callable[[int], Matrix],
        height_bits: int,
        exact: list[Vector] | None = None,
    ) -> None:
        self.system, self.points, self._height_bits = system, points, height_bits
        self.names = [f"<{x} {k}>" for k in range(len(system.pieces)) for x in system.states]
        self._round_bits = round_bits(height_bits, len(self.names))
        if exact:
            self.exact = exact

    def taking(self, pieces: Itinerary) -> "Solution":
        """The same points, as a solution of other pieces that have the same images there."""
        other = copy(self)
        other.system = replace(self.system, pieces=pieces)
        return other

    def monodromy(self, bits: int) -> Matrix:
        """The Jacobian along the cycle, from balls of so many bits."""
        system = self.system
        monodromy = identity(len(system.states))
        for k, piece in list(enumerate(system.pieces))[system.preperiod :]:
            slopes = [self.ball(self.at(s, k), bits) for s in slopes_of(piece, system.states)]
            monodromy = product(rows_of(slopes, len(system.states)), monodromy)
        return monodromy

    def at(self, expression: Expression, k: int) -> Expression:
        """A formula in the states, as one in the unknowns of point k."""
        return _renamed(expression, self.system.states, k)

    def unknowns(self, bits: int) -> Vector:
        """Balls around the states of each point in turn."""
        return [x for point in self.points(bits) for x in point]

    def ball(self, expression: Expression, bits: int = _FIRST_BITS) -> arb:
        """A formula in the unknowns, from balls of so many bits; nan if it may be undefined."""
        balls = self.unknowns(bits)
        with working_precision(2 * bits + self._height_bits):
            value: arb = Program([expression], self.names).bound(BALLS)(*balls)[0]
            # At the edge of a domain, any ball reaches out of it.
            if not value.is_finite() and (rest := _written_in(expression, self.round_values)):
                (value,) = Program([rest], self.names).bound(BALLS)(*balls)
        return value

    def sign(self, expression: Expression) -> int | None:
        """Of a formula in the unknowns; None if it cannot be told."""
        stages: list[tuple[int, Callable[[], Known]]] = [
            (_FIRST_BITS, lambda: self.round_values),
            (_ALGEBRAIC_BITS + 4 * self._height_bits, lambda: self._algebraic_values),
        ]
        for bits, known in stages:
            if (value := self.ball(expression, bits)) > 0 or value < 0:
                return 1 if value > 0 else -1
            if value.is_zero() or (value.is_finite() and vanishes(expression, known())):
                return 0
        return None

    @cached_property
    def exact(self) -> list[Vector] | None:
        """The points as `ExactValue`s, if one of them is round."""
        bits = self._round_bits
        if (around := self._isolating(bits)) is None:
            return None
        points = rows_of(around, len(self.system.states))
        for k, point in enumerate(points[:1] if self.system.preperiod else points):
            for guess in round_points(point, 2 * bits) if _is_round(point, bits) else ():
                if found := self.system.exact_orbit(k, guess):
                    with working_precision(2 * bits):
                        if all(map(arb.contains, around, (x.ball() for p in found for x in p))):
                            return found
        return None

    @cached_property
    def round_values(self) -> Known:
        """The unknowns that are proved to be round."""
        if self.exact:
            values = (as_expression(x) for point in self.exact for x in point)
            return dict(zip(self.names, values, strict=True))
        return self._confirmed(self._round_bits, _round_guess)

    @cached_property
    def _algebraic_values(self) -> Known:
        if self.exact:
            return self.round_values
        bits = _ALGEBRAIC_BITS + 4 * self._height_bits
        return self._confirmed(bits, lambda x, n: _round_guess(x, n) or algebraic_guess(x, n))

    def _equations(self) -> Iterator[tuple[str, Expression]]:
        """For each equation, an unknown and the image that it must equal."""
        system = self.system
        for k, piece in enumerate(system.pieces):
            for x, component in zip(system.states, piece.components, strict=True):
                yield self.at(symbol(x), system.following(k)).value, self.at(component, k)

    def invariant(self, known: Known) -> Known:
        """As many of these values as follow from each other, whatever the other unknowns are."""
        while wrong := {
            name
            for name, image in self._equations()
            if name in known and not vanishes(image - symbol(name), known)
        }:
            known = {name: value for name, value in known.items() if name not in wrong}
        return known

    def _isolating(self, bits: int) -> Vector | None:
        """Balls that hold this solution well inside, and no other."""
        balls = self.unknowns(bits + 8)
        with working_precision(2 * bits):
            around = [widened(x, -bits) for x in balls]
            return around if is_regular(self.system, around) else None

    def _confirmed(
        self, bits: int, guess: Callable[[arb, int], Expression | Algebraic | None]
    ) -> Known:
        if (around := self._isolating(bits)) is None:
            return {}
        guesses = (guess(x, bits) for x in around)
        known = self.invariant({x: v for x, v in zip(self.names, guesses, strict=True) if v})
        with working_precision(2 * bits + 64):
            fixed = {j: _ball(known[x], 2 * bits) for j, x in enumerate(self.names) if x in known}
            rows = [row for row, (name, _) in enumerate(self._equations()) if name not in known]
            rest = _Restricted(self.system, fixed, rows)
            free = [x for j, x in enumerate(around) if j not in fixed]
            if not known or len(rows) != len(free):
                return {}
            try:
                free = certify(rest, free, 2 * bits + 64, bits) if free else []
            except ProofError:
                return {}
            return known if all(map(arb.contains, around, rest.whole(free))) else {}


@dataclass(frozen=True)
class _Restricted:
    """Some of the equations, in the unknowns that are not fixed."""

    system: ItinerarySystem
    fixed: Mapping[int, arb]
    rows: list[int]
    guard_bits = 64

    def whole(self, u: Vector) -> Vector:
        """With the fixed unknowns in their places."""
        free = iter(u)
        places = range(len(u) + len(self.fixed))
        return [self.fixed[j] if j in self.fixed else next(free) for j in places]

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        values = self.system.residual(self.whole(u))
        return [values[row] for row in self.rows]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the free unknowns."""
        slopes = self.system.jacobian(self.whole(u))
        return [[x for j, x in enumerate(slopes[row]) if j not in self.fixed] for row in self.rows]


def round_bits(height_bits: int, unknowns: int) -> int:
    """Enough to guess a rational solution of linear equations, whose numbers have that height."""
    return _ROUND_BITS + min(4 * height_bits * unknowns, _MOST_ROUND_BITS + 4 * height_bits)


def is_regular(system: ItinerarySystem, balls: Vector) -> bool:
    """Whether every Jacobian over the balls is invertible, so they hold one solution at most."""
    is_defined = all(x.is_finite() for x in system.residual(balls))
    determinant = arb_mat([list(row) for row in system.jacobian(balls)]).det()
    return is_defined and bool(determinant > 0 or determinant < 0)


def as_expression(value: ExactValue) -> Expression:
    """A polynomial in pi as a formula."""
    return sum((PI**k * to_fraction(c) for k, c in enumerate(value.poly.coeffs())), ZERO)


@lru_cache(maxsize=1 << 12)
def _renamed(expression: Expression, states: tuple[str, ...], k: int) -> Expression:
    return replaced(expression, {x: symbol(f"<{x} {k}>") for x in states})


def _round_guess(ball: arb, bits: int) -> Expression | None:
    with working_precision(2 * bits):
        for unit, share in ((number(1), ball), (PI, ball / arb.pi())):
            if (value := short_rational(share, bits)) is not None:
                return unit * value
    return None


def _is_round(point: Vector, bits: int) -> bool:
    return all(_round_guess(x, bits) for x in point)


def _ball(value: Expression | Algebraic, bits: int) -> arb:
    ball: arb = (
        value.ball(bits) if isinstance(value, Algebraic) else Program([value], ()).bound(BALLS)()[0]
    )
    return ball


def _written_in(expression: Expression, known: Known) -> Expression | None:
    return value_at(expression, {x: v for x, v in known.items() if isinstance(v, Expression)})


def vanishes(expression: Expression, known: Known) -> bool:
    """Whether a formula is proved to be 0 at these values, whatever the other unknowns are."""
    if (rest := _written_in(expression, known)) is None or rest.rational is not None:
        return rest is ZERO
    if not symbols_in(rest):
        with suppress(NotExact):
            return not Program([rest], ()).bound(EXACT_VALUES)()[0].sign()
    return is_zero_at(rest, {x: v for x, v in known.items() if isinstance(v, Algebraic)})
