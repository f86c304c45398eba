"""Proofs that several tests are 0 at one point, which no balls can show."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.tree import PI, ZERO, Expression, number, replaced
from exactcycles.maps.pieces import pieces_over
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import holds, middle_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.seeds import overlap
from exactcycles.stability.systems.functions import Residuals
from exactcycles.stability.systems.lattice import coordinates, lattice_of
from exactcycles.stability.systems.reduced_system import ReducedSystem

# Far below the inverse root of a tight ball's radius, so that a guess is seldom made in vain.
_LARGEST_DENOMINATOR = 2**56


def round_solution(equations: Residuals, balls: Vector) -> dict[str, Expression] | None:
    """The one solution in tight balls, if each unknown is a short fraction, or one times pi."""
    point = {}
    for name, ball in zip(equations.names[::-1], balls[::-1], strict=True):
        for unit, scaled in ((number(1), ball), (PI, ball / arb.pi())):
            short: Fraction = middle_of(scaled).limit_denominator(_LARGEST_DENOMINATOR)
            if scaled.overlaps(BALLS.constant(short)):
                point[name] = unit * short
                break
        else:
            return None
    return point if vanish_at(equations.expressions, point) else None


def vanish_at(tests: Collection[Expression], point: dict[str, Expression]) -> bool:
    """Whether the formulas show that all the tests are 0 at a point."""
    return all(value_at(test, point) is ZERO for test in tests)


def meet_on_shorter_cycle(
    system: ReducedSystem, tests: Collection[Expression], u: Vector, box: Vector
) -> bool:
    """Whether the curve in a box passes, near u, through a shorter cycle at which the tests are 0.

    A cycle with one point on a border at which the map is continuous solves the equations of every
    itinerary that takes either piece there, on each of its laps. All those guards are then 0.
    """
    cycle, size, itinerary = system.cycle(u), system.size, system.lattice.itinerary
    steps = [(k, guard) for k, piece in enumerate(itinerary) for guard in piece.guards]
    met = [
        (k, guard, factors)
        for (k, guard), (_, value) in zip(steps, system.guards, strict=True)
        if (factors := {f for f in value.factors if f in tests})
    ]
    if system.space.rows or {f for *_, factors in met for f in factors} != set(tests):
        return False
    for length in proper_divisors(system.period):
        if overlap(cycle[size * length : -1], cycle) and len({k % length for k, *_ in met}) == 1:
            with suppress(ProofError):
                step, border = met[0][0] % length, met[0][1].expression
                shorter = _on_border(system, length, step, border, cycle)
                point = [*shorter[size * step :][:size], shorter[-1]]
                return (
                    holds(
                        box,
                        system.unknowns([*shorter[:-1] * (system.period // length), shorter[-1]]),
                    )
                    and all(
                        len(factors) == 1 and _is_alike(g.expression, border)
                        for _, g, factors in met
                    )
                    and _differ_only_across(system, length, step, border, point)
                )
    return False


def _on_border(
    system: ReducedSystem, length: int, step: int, border: Expression, near: Vector
) -> list[arb]:
    lattice = lattice_of(system.model, system.lattice.itinerary[:length])
    symbols = coordinates(lattice.dimension)
    equations = [*lattice.plain_residuals, replaced(border, lattice.steps(symbols)[step])]
    names = [*(x.value for x in symbols), *system.model.parameters]
    return solved(Residuals(equations, names), [*near[: lattice.dimension], near[-1]])


def _is_alike(first: Expression, second: Expression) -> bool:
    return ZERO in (value_at(first - second, {}), value_at(first + second, {}))


def _differ_only_across(
    system: ReducedSystem, length: int, step: int, border: Expression, point: Sequence[arb]
) -> bool:
    """Whether the laps of an itinerary differ only at one step, by the side of one border."""
    itinerary, sides = system.lattice.itinerary, list(pieces_over(system.model, point))
    if len(sides) != 2 or len(apart := set(sides[0].guards) ^ set(sides[1].guards)) != 2:
        return False
    return all(g.is_continuous and _is_alike(g.expression, border) for g in apart) and all(
        piece == itinerary[k % length]
        or (k % length == step and {piece, itinerary[step]} <= set(sides))
        for k, piece in enumerate(itinerary)
    )
