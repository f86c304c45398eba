"""A cycle of several states that lies on a border at every parameter.

Nearby points take any of the pieces that meet there. Stable pieces can then repel, and unstable
ones attract. Order the states so that all their Jacobians are block triangular. A diagonal block
that they share is stable or not by its margins. One in which they differ is stable if every
switching contracts it, and unstable if a ray of one piece is repelled. Else it is left undecided.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

from flint import arb

from exactcycles.equations.conditions import determinant
from exactcycles.equations.margins import margin_formulas
from exactcycles.equations.switching import contracts
from exactcycles.formulas.normal_form import Factored, value_at
from exactcycles.formulas.tree import ZERO, Expression, derivative
from exactcycles.maps.pieces import Piece
from exactcycles.solving.linear import Vector, rows_of
from exactcycles.stability.systems.functions import functions
from exactcycles.stability.systems.lattice import Lattice

Entries = tuple[Expression, ...]
"""Those of a Jacobian, row after row."""


@dataclass(frozen=True)
class Switching:
    """The Jacobians that meet at each point, and the states in whose blocks they differ."""

    size: int
    choices: Sequence[Sequence[Entries]] | None
    """None if the map may jump there, or have no slope."""
    varying: tuple[int, ...]
    is_regular: bool = False
    """Whether each border that the cycle is on has a normal there, so that it has two sides."""

    @staticmethod
    def of(
        lattice: Lattice,
        points: Sequence[Expression],
        at_points: Callable[[Expression, int], Factored | None],
        is_symmetric: bool,
    ) -> "Switching":
        """For the cycles with these points. `at_points` is that of their `ReducedSystem`."""
        states, size = lattice.model.states, len(lattice.model.states)
        everything, choices = tuple(range(size)), []
        for k, point in enumerate(lattice.steps(points)):
            pieces = [p for p in lattice.pieces_near(point) if _may_meet(lattice, p, k, at_points)]
            guards = (
                guard for piece in pieces for guard in piece.guards if not guard.is_continuous
            )
            slopes = [
                [value_at(derivative(f, x), point) for f in p.components for x in states]
                for p in pieces
            ]
            if any(at_points(g.expression, k) == Factored(0) for g in guards) or not all(
                map(all, slopes)
            ):
                return Switching(size, None, everything)
            choices.append([tuple(filter(None, entries)) for entries in slopes])
        linked = {
            divmod(n, size)
            for step in choices
            for m in step
            for n, x in enumerate(m)
            if x is not ZERO
        }
        linked |= {(i, i) for i in everything}
        for j, i, k in product(everything, repeat=3):
            linked |= {(i, k)} if {(i, j), (j, k)} <= linked else set()
        differ = {
            divmod(n, size)
            for step in choices
            for n in range(size**2)
            if len({m[n] for m in step}) > 1
        }
        inside = [i for i, j in differ if (j, i) in linked]
        varying = tuple(i for i in everything if any({(i, j), (j, i)} <= linked for j in inside))
        # The reflection that closes half a cycle need not keep the blocks.
        varying = everything if is_symmetric and varying else varying
        normals = (
            [at_points(derivative(guard.expression, x), k) for x in states]
            for k, piece in enumerate(lattice.itinerary)
            for guard in piece.guards
            if at_points(guard.expression, k) == Factored(0)
        )
        is_regular = all(Factored(1) in normal or Factored(-1) in normal for normal in normals)
        return Switching(size, choices, varying, is_regular)

    def shared(self, step: Sequence[Expression]) -> Entries:
        """A Jacobian and its determinant, with 0 in the rows and columns that vary."""
        if not self.varying:
            return tuple(step)
        entries = [
            ZERO if {*divmod(n, self.size)} & {*self.varying} else x
            for n, x in enumerate(step[:-1])
        ]
        return (*entries, determinant(rows_of(entries, self.size)))

    @cached_property
    def folds(self) -> list[Expression]:
        """det(1 - M) on each side, if the cycle meets just one border, and at one point.

        Where one is negative, M has an eigenvalue above 1. One of its two rays is in that side.
        """
        if (
            not (self.choices and self.varying and self.is_regular)
            or prod(map(len, self.choices)) != 2
        ):
            return []
        return [
            margin_formulas(
                [(*m, determinant(rows_of(m, self.size))) for m in steps], self.size
            ).boundary[0]
            for steps in product(*self.choices)
        ]

    def contracts(self, names: tuple[str, ...], u: Vector) -> bool:
        """Whether every switching contracts the blocks that vary, over balls for the unknowns."""
        if self.choices is None or not self.varying:
            return self.choices is not None
        places = [i * self.size + j for i, j in product(self.varying, repeat=2)]

        def block(entries: Entries) -> list[list[arb]]:
            return rows_of(
                functions(tuple(entries[n] for n in places), names).over(u), len(self.varying)
            )

        return contracts([list(map(block, step)) for step in self.choices])


def _may_meet(
    lattice: Lattice,
    piece: Piece,
    step: int,
    at_points: Callable[[Expression, int], Factored | None],
) -> bool:
    """False if a guard of the piece is negative wherever the cycle's own piece holds."""
    own = (at_points(guard.expression, step) for guard in lattice.itinerary[step].guards)
    negative = [
        Factored(-1),
        *(Factored(-value.sign, value.powers) for value in own if value and value.sign),
    ]
    return not any(at_points(guard.expression, step) in negative for guard in piece.guards)
