"""Where, on one arc, a cycle is stable; and the point at which that ends."""

from contextlib import suppress
from dataclasses import dataclass, replace
from operator import sub

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.reals import Exact, Real, midpoint
from exactcycles.cycles.proved.exact_values import EXACT_VALUES, NotExact, round_points
from exactcycles.equations.conditions import passes_through
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression
from exactcycles.maps.structure import corners, on_sides
from exactcycles.solving.krawczyk import sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.windows.curves.arcs import Arc
from exactcycles.stability.windows.curves.cycle_classes import BITS, ClassSystem, CycleClass
from exactcycles.stability.windows.curves.margins import (
    BOUNDARY_CONDITIONS,
    margins,
    step_entries,
    value_program,
)

Sides = tuple[tuple[int, ...], ...]
"""At each point of a cycle, the sign of each corner's expression."""

# Solutions with so few binary places are tried for being exact.
_SHORT_BITS = 32


@dataclass(frozen=True)
class StablePart:
    """The stable points of an arc. They are connected, and reach each face in `faces`."""

    arc: Arc
    faces: tuple[int, ...]
    crossing: int | None = None
    """With one face: the boundary margin whose one simple zero ends the part."""

    def end(self) -> IsolatedSolution:
        """The point of the arc at which stability is lost."""
        arc, index = self.arc, self.crossing
        assert index is not None
        values = [arc.cycles.margins(arc.face(side)).boundary[index] for side in (-1, 1)]
        return arc.root(ClassSystem(arc.cycles, BOUNDARY_CONDITIONS[index]), values)


def stable_part(arc: Arc, *, from_stable: bool = False) -> StablePart | None:
    """None if the arc is too long to tell. `from_stable` says that its start is stable."""
    cycles, whole = arc.cycles, arc.cycles.margins(arc.reach)
    every = [*whole.boundary, *([] if from_stable else whole.others)]
    if any(margin < 0 for margin in every):
        return StablePart(arc, ())
    unclear = [k for k, margin in enumerate(every) if not margin > 0]
    if unclear and not cycles.pieces:
        first, rates = cycles.margins(arc.start), cycles.margin_rates(arc.reach, arc.tangent)
        slopes = [*rates.boundary, *rates.others]
        pairs = zip((*first.boundary, *first.others), slopes, strict=True)
        every = [value + slope * arc.offsets for value, slope in pairs]
        if any(every[k] < 0 for k in unclear):
            return StablePart(arc, ())
        unclear = [k for k in unclear if not every[k] > 0]
        if (
            len(unclear) == 1
            and (k := unclear[0]) < len(whole.boundary)
            and sign_of_ball(slopes[k])
        ):
            signs = {
                side: sign_of_ball(cycles.margins(arc.face(side)).boundary[k]) for side in (-1, 1)
            }
            faces = tuple(side for side, sign in signs.items() if sign > 0)
            crossing = k if len(faces) == 1 else None
            return StablePart(arc, faces, crossing) if all(signs.values()) else None
    return None if unclear else StablePart(arc, (-1, 1))


def parameter_of(root: IsolatedSolution) -> Real:
    """A solution's parameter; it is known to be rational if the solution is short in binary."""
    balls = root.balls()
    short = [((x.mid() * 2**_SHORT_BITS + 0.5).floor() / 2**_SHORT_BITS).mid() for x in balls]
    if all(map(arb.contains, balls, short)) and all(
        map(arb.is_zero, root.equations.residual(short))
    ):
        return Exact(midpoint(short[-1]))
    return root.coordinate(len(balls) - 1)


def sides_at(cycles: CycleClass, u: Vector) -> Sides:
    """On which side of each corner each point lies; 0 where the balls do not tell."""
    return tuple(tuple(map(sign_of_ball, row)) for row in cycles.values(corners(cycles.model), u))


def in_pieces(cycles: CycleClass, sides: Sides) -> CycleClass:
    """The class of the smooth maps that agree with the model on these sides of its corners."""
    model = cycles.model
    named = (dict(zip(corners(model), row, strict=True)) for row in sides)
    pieces = (tuple(on_sides(f, signs) for f in model.components) for signs in named)
    return replace(cycles, pieces=tuple(replace(model, components=each) for each in pieces))


def flipped(sides: Sides, step: int, corner: int, sign: int) -> Sides:
    """The sides with one of them set."""
    row = (*sides[step][:corner], sign, *sides[step][corner + 1 :])
    return (*sides[:step], row, *sides[step + 1 :])


@dataclass(frozen=True)
class Corner:
    """The one corner that an arc of a class in pieces may meet. It does so once at most."""

    arc: Arc
    step: int
    index: int
    expression: Expression
    values: dict[int, Number]
    """On each face of the arc; positive on the side on which the pieces are the model."""

    @staticmethod
    def on(arc: Arc, sides: Sides, step: int, index: int) -> "Corner":
        """ProofError unless the arc keeps to its sides of all the other corners."""
        cycles, model = arc.cycles, arc.cycles.model
        expected = flipped(sides, step, index, 0)
        if flipped(sides_at(cycles, arc.box), step, index, 0) != expected:
            raise ProofError("A cycle may meet two corners at once.")
        signs = dict(zip(corners(model), sides[step], strict=True))
        expression = on_sides(corners(model)[index], signs) * sides[step][index]
        values = {side: cycles.values((expression,), arc.face(side))[step][0] for side in (-1, 1)}
        rate = cycles.rates((expression,), arc.reach, arc.tangent)[step][0]
        if not all(map(sign_of_ball, (rate, *values.values()))):
            raise ProofError("A cycle may only touch a corner.")
        return Corner(arc, step, index, expression, values)

    @property
    def faces(self) -> list[int]:
        """The faces of the arc that hold a cycle of the model."""
        return [side for side, value in self.values.items() if value > 0]

    def root(self) -> IsolatedSolution:
        """Where the arc meets the corner."""
        system = ClassSystem(self.arc.cycles, passes_through(self.expression), self.step)
        return self.arc.root(system, [self.values[-1], self.values[1]])


def is_neutral_at(before: CycleClass, beyond: CycleClass, root: IsolatedSolution) -> bool:
    """Whether a cycle on a corner is rational, and the pieces beyond make it exactly neutral."""
    system = root.equations
    assert isinstance(system, ClassSystem)
    assert system.condition
    exact = next(round_points(root.balls(), BITS))
    points, t = before.unfolded(exact), exact[-1]

    def values(expressions: tuple[Expression, ...], k: int) -> Vector:
        return value_program(expressions, before.names).bound(EXACT_VALUES)(*points[k], t)

    with suppress(NotExact, ZeroDivisionError):
        defects = list(values((system.condition.point,), system.step))
        for k, piece in enumerate(before.pieces):
            defects += map(sub, values(piece.components, k), points[(k + 1) % len(points)])
        # The root is the only solution near its balls, and these values lie in them.
        if not any(defect.sign() for defect in defects):
            steps = [values(step_entries(piece), k) for k, piece in enumerate(beyond.pieces)]
            return any(m.sign() <= 0 for m in margins(steps, before.size, before.sign).boundary)
    return False


def only_unknown(sides: Sides) -> tuple[int, int] | None:
    """The step and the corner whose side is not known, if there is just one."""
    unknown = [(k, j) for k, row in enumerate(sides) for j, sign in enumerate(row) if not sign]
    return unknown[0] if len(unknown) == 1 else None
