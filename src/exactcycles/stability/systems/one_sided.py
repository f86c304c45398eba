"""The stability of a cycle of the line that lies on a border at every parameter.

A point just to one side of the cycle takes, at each step, the piece on its side, and changes side
where the slope is negative. So the return map has a slope s+ on the right and s- on the left. The
cycle attracts exactly if each that is not negative is below 1, and s+ s- < 1 if both are negative.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import prod

from exactcycles.formulas.normal_form import Factored, folded
from exactcycles.formulas.tree import ONE, Expression, derivative, symbols_in
from exactcycles.maps.pieces import Guard, Piece
from exactcycles.maps.structure import DomainEdge, domain_edges, is_whole_turn
from exactcycles.stability.systems.lattice import Lattice

Signs = Mapping[Expression, int]
"""The sign of each test that has a known one. 0 says that the test is 0."""

_MOST_ITINERARIES = 16


@dataclass(frozen=True)
class Neighbour:
    """A piece that may reach one point of the cycle."""

    slope: Expression | None
    """None if it is undefined."""
    guards: tuple[tuple[Guard, Factored, Factored | None], ...]
    """Each with its value and its derivative."""
    gap: Factored | None
    """From its image to the cycle's next point, but for whole turns; None if that is not known."""
    edges: tuple[tuple[DomainEdge, Factored, Factored | None], ...]
    """Of its domain, each with its value and its derivative."""


@dataclass(frozen=True)
class OneSided:
    """For each step the pieces, and for each choice among them the margins."""

    choices: Sequence[Sequence[Neighbour]]
    factors: Callable[[Expression], Factored]

    @staticmethod
    def of(
        lattice: Lattice,
        points: Sequence[Expression],
        at_points: Callable[[Expression, int], Factored | None],
        factors: Callable[[Expression], Factored],
    ) -> "OneSided":
        """For the cycles with these points. The functions are those of their `ReducedSystem`."""
        model = lattice.model
        (x,), (modulus,) = model.states, model.moduli or (None,)

        def neighbour(piece: Piece, k: int) -> Neighbour:
            def local(f: Expression) -> tuple[Factored, Factored | None]:
                return at_points(f, k) or Factored(-1), at_points(derivative(f, x), k)

            guards = tuple((g, *local(g.expression)) for g in piece.guards)
            edges = tuple((e, *local(e.expression)) for e in domain_edges(piece.components))
            jump = folded(piece.components[0] - lattice.itinerary[k].components[0], {x: points[k]})
            gap = None
            if jump and not (modulus and symbols_in(jump)):
                gap = Factored(0) if is_whole_turn(jump, modulus) else factors(jump)
            return Neighbour(
                folded(derivative(piece.components[0], x), {x: points[k]}), guards, gap, edges
            )

        choices = [
            [neighbour(p, k) for p in lattice.pieces_near({x: point})]
            for k, point in enumerate(points)
        ]
        choices = [[each for each in step if _takes(each, 0, {}) is not False] for step in choices]
        return OneSided(choices, factors)

    @property
    def _slopes(self) -> list[Expression]:
        """Of the return map, for each choice."""
        slopes = [[each.slope for each in step if each.slope] for step in self.choices]
        if prod(map(len, slopes)) > _MOST_ITINERARIES:
            return []
        return list(dict.fromkeys(prod(choice, start=ONE) for choice in product(*slopes)))

    @property
    def margins(self) -> tuple[list[Factored], list[Factored]]:
        """What may be 0 as one side stops attracting, and as both do together."""
        pairs = combinations(self._slopes, 2)
        alone = [self.factors(1 - slope) for slope in self._slopes]
        together = [self.factors(1 - a * b) for a, b in pairs]
        return alone, together + [self.factors(1 + slope) for slope in self._slopes]

    @property
    def quantities(self) -> list[Factored]:
        """All that `is_stable` may ask the sign of."""
        found = [*self.margins[0], *self.margins[1]]
        for each in (each for step in self.choices for each in step):
            found += filter(None, [each.gap, self.factors(each.slope or ONE)])
            for _, value, slope in (*each.guards, *each.edges):
                found += filter(None, [value, slope])
        return found

    @property
    def trace(self) -> Factored | None:
        """What is 0 wherever the cycle `is_superstable`, if it is not so at every parameter."""
        slopes = [each for each in map(self.factors, self._slopes) if each.sign]
        return (
            Factored.product((each, 1) for each in slopes or [Factored(0)])
            if self._slopes
            else None
        )

    def _near(self, signs: Signs) -> list[list[Neighbour]]:
        """At each step, the pieces that a point on one side or the other may take."""
        return [
            [
                each
                for each in step
                if any(_takes(each, side, signs) is not False for side in (1, -1))
            ]
            for step in self.choices
        ]

    def is_superstable(self, signs: Signs) -> bool:
        """Whether, at some step, each piece that meets the cycle is proved to have the slope 0."""
        return any(
            all(each.slope and self.factors(each.slope).sign_at(signs) == 0 for each in step)
            for step in self._near(signs)
        )

    def _follow(self, side: int, signs: Signs) -> tuple[Expression, int] | None:
        """The slope of the return map on one side, and its sign."""
        slope, start = ONE, side
        for step in self.choices:
            taken = [each for each in step if _takes(each, side, signs) is not False]
            if len(taken) != 1 or not (_takes(piece := taken[0], side, signs) and piece.slope):
                return None
            if (sign := self.factors(piece.slope).sign_at(signs)) is None:
                return None
            slope, side = slope * piece.slope, side * sign
            if not side:
                break
        return slope, side * start

    def _all_contract(self, signs: Signs) -> bool:
        """Whether it attracts whichever pieces are taken, for where the sides are not known."""
        near = self._near(signs)
        if not all(each.slope for step in near for each in step):
            return False
        slopes = (
            prod((each.slope or ONE for each in choice), start=ONE) for choice in product(*near)
        )
        margins = (self.factors(margin) for slope in slopes for margin in (1 - slope, 1 + slope))
        return bool(self._slopes) and all(margin.sign_at(signs) == 1 for margin in margins)

    def _is_continuous(self, signs: Signs) -> bool | None:
        """Whether the map is defined and continuous on both sides of each point."""
        verdict: bool | None = True
        for piece, side in product((each for step in self.choices for each in step), (1, -1)):
            if (is_taken := _takes(piece, side, signs)) is False:
                continue
            gap = piece.gap.sign_at(signs) if piece.gap else None
            if not _is_defined(piece, side, signs):
                verdict = None
            elif gap and is_taken:
                return False
            elif gap != 0:
                verdict = None
        return verdict

    def is_stable(self, signs: Signs) -> bool | None:
        """Whether the cycle attracts from both sides; None if these signs do not tell."""
        is_cycle = all(any(_holds(each, signs) for each in step) for step in self.choices)
        if not (is_continuous := self._is_continuous(signs)):
            return is_continuous
        if is_cycle and self._all_contract(signs):
            return True
        sides = [self._follow(side, signs) for side in (1, -1)]
        known = [side for side in sides if isinstance(side, tuple)]
        needed = [self.factors(1 - slope) for slope, sign in known if sign > 0]
        if [sign for _, sign in known] == [-1, -1]:
            (a, _), (b, _) = known
            needed.append(self.factors(1 + a if a is b else 1 - a * b))
        found = [margin.sign_at(signs) for margin in needed]
        if {0, -1} & set(found):
            return False
        return None if None in sides or None in found or not is_cycle else True


def _takes(piece: Neighbour, side: int, signs: Signs) -> bool | None:
    """Whether the points just to one side of the cycle lie in a piece."""
    found = [_sign_beside(value, slope, side, signs) for _, value, slope in piece.guards]
    return False if -1 in found else None if None in found else True


def _is_defined(piece: Neighbour, side: int, signs: Signs) -> bool:
    """Whether a piece's formula is proved to have a value just to one side of the cycle."""
    return all(
        _sign_beside(value, slope, side, signs) in ((1,) if edge.is_one_sided else (1, -1))
        or (edge.is_closed and not edge.is_one_sided)
        for edge, value, slope in piece.edges
    )


def _sign_beside(value: Factored, slope: Factored | None, side: int, signs: Signs) -> int | None:
    sign = value.sign_at(signs)
    return sign if sign != 0 else ((slope and slope.sign_at(signs)) or 0) * side or None


def _holds(piece: Neighbour, signs: Signs) -> bool:
    """Whether a piece is the map at the point itself, and takes it to the next."""
    found = ((value.sign_at(signs), guard) for guard, value, _ in piece.guards)
    is_inside = all(sign == 1 or (sign == 0 and guard.is_closed) for sign, guard in found)
    return is_inside and piece.gap is not None and piece.gap.sign_at(signs) == 0
