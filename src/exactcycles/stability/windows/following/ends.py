"""Where, on one arc, a cycle is stable; and the point at which that ends."""

from contextlib import suppress
from dataclasses import dataclass, replace
from operator import sub

from flint import arb

from exactcycles.arithmetic.reals import Exact, Real, midpoint
from exactcycles.cycles.proved.exact_values import EXACT_VALUES, NotExact, round_points
from exactcycles.equations.conditions import passes_through
from exactcycles.equations.margins import (
    BOUNDARY_CONDITIONS,
    margins,
    step_entries,
    value_program,
)
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression
from exactcycles.maps.structure import corners, on_sides
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.chains import Watch
from exactcycles.solving.linear import Vector
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import BITS, ClassArc, CycleClass

Sides = tuple[tuple[int, ...], ...]
"""At each point of a cycle, the sign of each corner's expression."""

# Solutions with so few binary places are tried for being exact.
_SHORT_BITS = 32


@dataclass(frozen=True)
class StablePart:
    """The stable points of an arc. They are connected, and reach each face in `faces`."""

    arc: ClassArc
    faces: tuple[int, ...]
    crossing: int | None = None
    """With one face: the boundary margin whose one simple zero ends the part."""

    def end(self) -> IsolatedSolution:
        """The point of the arc at which stability is lost."""
        arc, index = self.arc, self.crossing
        assert index is not None
        guess = _margins_along(arc).guess_zero(index)
        return arc.root(ClassSystem(arc.curve, BOUNDARY_CONDITIONS[index]), guess)


def _margins_along(arc: ClassArc) -> Watch[CycleClass]:
    cycles = arc.curve

    def rates(u: Vector, du: Vector) -> Vector:
        return cycles.margin_rates(u, du).every

    # The rates are those of the model, and not of its pieces.
    whole = cycles.margins(arc.reach).every if cycles.pieces else ()
    return Watch(arc, lambda u: cycles.margins(u).every, rates, whole)


def stable_part(arc: ClassArc, *, from_stable: bool = False) -> StablePart | None:
    """None if the arc is too long to tell. `from_stable` says that its start is stable."""
    watch, boundaries = _margins_along(arc), 2 + (arc.curve.size > 1)
    signs = [watch.sign(k) for k in range(boundaries if from_stable else len(watch.whole))]
    if -1 in signs or 0 not in signs:
        return StablePart(arc, () if -1 in signs else (-1, 1))
    k = signs.index(0)
    if signs.count(0) > 1 or k >= boundaries or arc.curve.pieces or not watch.is_monotone(k):
        return None
    faces = tuple(side for side, sign in watch.signs(k).items() if sign > 0)
    crossing = k if len(faces) == 1 else None
    return StablePart(arc, faces, crossing) if all(watch.signs(k).values()) else None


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

    watch: Watch[CycleClass]
    """Of `expression` at the point `step`; positive where the pieces are the model."""
    step: int
    expression: Expression

    @staticmethod
    def on(arc: ClassArc, sides: Sides, step: int, index: int) -> "Corner":
        """ProofError unless the arc keeps to its sides of all the other corners."""
        cycles, model = arc.curve, arc.curve.model
        expected = flipped(sides, step, index, 0)
        if flipped(sides_at(cycles, arc.box), step, index, 0) != expected:
            raise ProofError("A cycle may meet two corners at once.")
        signs = dict(zip(corners(model), sides[step], strict=True))
        expression = on_sides(corners(model)[index], signs) * sides[step][index]
        watch = watch_point(arc, expression, step)
        if not (watch.is_monotone(0) and all(watch.signs(0).values())):
            raise ProofError("A cycle may only touch a corner.")
        return Corner(watch, step, expression)

    @property
    def faces(self) -> list[int]:
        """The faces of the arc that hold a cycle of the model."""
        return [side for side, sign in self.watch.signs(0).items() if sign > 0]

    def root(self) -> IsolatedSolution:
        """Where the arc meets the corner."""
        arc = self.watch.arc
        system = ClassSystem(arc.curve, passes_through(self.expression), self.step)
        return arc.root(system, self.watch.guess_zero(0))


def watch_point(arc: ClassArc, expression: Expression, step: int) -> Watch[CycleClass]:
    """An expression at one point of the cycle, along an arc."""
    return Watch(
        arc,
        lambda u: arc.curve.values((expression,), u)[step],
        lambda u, du: arc.curve.rates((expression,), u, du)[step],
    )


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
