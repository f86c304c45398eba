"""The equations of an orbit that takes a given smooth piece of the map at each step."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.kinds import BALLS, kind_of
from exactcycles.cycles.proved.exact_values import ExactValue, NotExact
from exactcycles.equations.margins import value_program
from exactcycles.formulas.tree import Expression, derivative
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary, Piece, pieces_over
from exactcycles.solving.linear import Matrix, Vector, product, rows_of


@lru_cache(maxsize=1024)
def slopes_of(piece: Piece, states: tuple[str, ...]) -> tuple[Expression, ...]:
    """The Jacobian of a piece, row after row."""
    return tuple(derivative(f, x) for f in piece.components for x in states)


@dataclass(frozen=True)
class ItinerarySystem:
    """`Equations` in the states of each point in turn. The turns of angles are in the pieces."""

    states: tuple[str, ...]
    pieces: Itinerary
    preperiod: int = 0
    guard_bits: int = 64

    def following(self, k: int) -> int:
        """The place of the image of point k."""
        return k + 1 if k + 1 < len(self.pieces) else self.preperiod

    def places_from(self, k: int) -> Iterator[int]:
        """The places along the orbit of point k, which solves equations of the same type."""
        for _ in self.pieces:
            yield k
            k = self.following(k)

    def starting_at(self, k: int) -> "ItinerarySystem":
        """The equations of the orbit of point k."""
        return replace(self, pieces=tuple(self.pieces[j] for j in self.places_from(k)))

    def values(self, expressions: tuple[Expression, ...], point: Vector) -> list[Number]:
        """Expressions in the states, at one point."""
        return value_program(expressions, self.states).bound(kind_of(point[0]))(*point)

    def slopes(self, piece: Piece, point: Vector) -> Matrix:
        """The Jacobian of a piece at one point."""
        return rows_of(self.values(slopes_of(piece, self.states), point), len(self.states))

    def residual(self, u: Vector) -> Vector:
        """How far each image is from the point that it should be."""
        points = rows_of(u, len(self.states))
        images = (self.values(piece.components, points[k]) for k, piece in enumerate(self.pieces))
        return [
            a - b
            for k, image in enumerate(images)
            for a, b in zip(image, points[self.following(k)], strict=True)
        ]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns."""
        size, zero, rows = len(self.states), kind_of(u[0]).constant(Fraction(0)), []
        for k, point in enumerate(rows_of(u, size)):
            for i, slopes in enumerate(self.slopes(self.pieces[k], point)):
                row = [*[zero] * (size * k), *slopes, *[zero] * (len(u) - size * (k + 1))]
                row[size * self.following(k) + i] -= 1
                rows.append(row)
        return rows

    def monodromy(self, points: Matrix) -> Matrix:
        """The product of the Jacobians along the cycle."""
        first, *rest = map(self.slopes, self.pieces[self.preperiod :], points[self.preperiod :])
        for step in rest:
            first = product(step, first)
        return first

    def exact_orbit(self, k: int, guess: Vector) -> list[Vector] | None:
        """The solution whose point k is this one in `ExactValue`s, if there is one.

        With a preperiod, k must be 0.
        """
        points: dict[int, tuple[ExactValue, ...]] = {}
        point = tuple(guess)
        with suppress(NotExact):
            for place in self.places_from(k):
                points[place] = point
                point = tuple(self.values(self.pieces[place].components, point))
            if point == points[self.following(place)]:
                return [points[j] for j in sorted(points)]
        return None


@lru_cache(maxsize=64)
def unreduced(model: Map) -> Map:
    """The formula alone, with no angle: its pieces have no seams."""
    return replace(model, moduli=())


@lru_cache(maxsize=16)
def piece_finder(model: Map) -> Callable[[Vector], Piece | None]:
    """From a point in balls to the piece of the formula that holds it; None near a border."""
    met: list[tuple[Piece, Callable[..., Vector]]] = []

    def piece_at(point: Vector) -> Piece | None:
        for piece, guards in met:
            if all(value > 0 for value in guards(*point)):
                return piece
        piece, *others = pieces_over(unreduced(model), point)
        if others:
            return None
        if all(piece != known for known, _ in met):
            program = value_program(tuple(g.expression for g in piece.guards), model.states)
            with working_precision(64):
                met.append((piece, program.bound(BALLS)))
        return piece

    return piece_at
