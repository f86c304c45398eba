"""The reduced systems of an itinerary: each stable cycle of its period solves one of them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from exactcycles.equations.conditions import determinant
from exactcycles.errors import InputError
from exactcycles.formulas.normal_form import as_fractions, factored, folded, value_at
from exactcycles.formulas.tree import (
    ONE,
    Expression,
    derivative,
    nodes,
    rebuilt,
    replaced,
    symbol,
)
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary
from exactcycles.maps.subspaces import Subspace
from exactcycles.solving.linear import rows_of
from exactcycles.stability.systems.components import CurveComponent, components, vanishing_factors
from exactcycles.stability.systems.functions import Residuals
from exactcycles.stability.systems.lattice import Lattice, coordinates, lattice_of
from exactcycles.stability.systems.reduced_system import ReducedSystem

_IDLE = "<idle>"


@lru_cache(maxsize=1024)
def systems_of(model: Map, itinerary: Itinerary) -> tuple[ReducedSystem, ...]:
    """The systems of the cycles whose exact period is the itinerary's length, narrowest first.

    >>> from exactcycles.maps.pieces import pieces_over
    >>> from exactcycles.maps.resolve import resolve_map
    >>> model = resolve_map("x + h sin(x)")
    >>> [each.equations.expressions for each in systems_of(model, tuple(pieces_over(model)))]
    [(<idle>,), (sin(<0>),)]
    """
    lattice, found = lattice_of(model, itinerary), list[ReducedSystem]()
    covered: list[Subspace] = []
    whole = (
        {
            x.value: f
            for x, f in zip(coordinates(lattice.dimension), lattice.plain_residuals, strict=True)
        }
        if _is_defined(lattice, coordinates(lattice.dimension))
        else None
    )
    if not (whole and any(components(whole, len(itinerary), len(itinerary)))):
        # Then every cycle has the eigenvalue 1, whatever its class.
        return ()
    for space in lattice.classes:
        narrower = tuple(each for each in covered if each <= space)
        own = _systems_in(lattice, space, narrower)
        if own is not None:
            covered.append(space)
            found += own
    return tuple(found)


def _systems_in(
    lattice: Lattice, space: Subspace, narrower: tuple[Subspace, ...]
) -> list[ReducedSystem] | None:
    """None if the map has no derivative on the class, which is then left to a wider one."""
    cycle = space.point(symbols := coordinates(lattice.dimension))
    if lattice.is_shorter(cycle) or not _is_defined(lattice, cycle):
        return []
    residuals, period = lattice.residuals(cycle), len(lattice.itinerary)
    equations = {symbols[k].value: residuals[k] for k in space.free}
    steps = period // 2 if lattice.half_turn(space) else period

    def built(parts: Sequence[CurveComponent]) -> Iterator[ReducedSystem | None]:
        for part in parts:
            points = [replaced(x, part.solved) for x in cycle]
            points = points if part.equations else [value_at(x, {}) or x for x in points]
            is_new = not lattice.is_shorter(points) and not any(s.holds(points) for s in narrower)
            if is_new and _is_defined(lattice, points):
                yield _system(lattice, space, narrower, part, points)

    for parts in (list(components(equations, steps, period)), [CurveComponent(equations)]):
        if None not in (systems := list(built(parts))):
            return list(filter(None, systems))
    return None


def _is_defined(lattice: Lattice, cycle: Sequence[Expression]) -> bool:
    pairs = zip(lattice.itinerary, lattice.steps(cycle), strict=True)
    return all(folded(f, point) for piece, point in pairs for f in piece.components)


def _system(
    lattice: Lattice,
    space: Subspace,
    narrower: tuple[Subspace, ...],
    part: CurveComponent,
    points: Sequence[Expression],
) -> ReducedSystem | None:
    model, mirror = lattice.model, lattice.half_turn(space)
    size, count = len(model.states), len(lattice.itinerary) // (2 if mirror else 1)
    steps = []
    for k, point in enumerate(lattice.steps(points)[:count]):
        image = lattice.itinerary[k].components
        image = tuple(mirror.linear(image)) if mirror and k + 1 == count else image
        entries = [derivative(f, x) for f in image for x in model.states]
        if len(lattice.itinerary) == 1:
            entries = _on_component(lattice, entries, part, is_whole=not space.rows)
        entries.append(determinant(rows_of(entries, size)))
        if any(folded(entry, point) is None for entry in entries):
            return None
        steps.append(tuple(replaced(entry, point) for entry in entries))
    if len(lattice.itinerary) == 1:
        steps = [_without_exponentials(steps[0], vanishing_factors(part.equations.values()))]
    unknowns = sorted(part.equations, key=lambda name: int(name[1:-1]))
    equations = [part.equations[name] for name in unknowns] or [symbol(_IDLE)]
    return ReducedSystem(
        lattice,
        space,
        narrower,
        tuple(int(name[1:-1]) for name in unknowns),
        tuple(points),
        Residuals(equations, [*(unknowns or [_IDLE]), *model.parameters]),
        tuple(steps),
    )


def _on_component(
    lattice: Lattice, entries: list[Expression], part: CurveComponent, is_whole: bool
) -> list[Expression]:
    """Where f_i - x_i = c g and g = 0, row i of a fixed point's Jacobian is e_i + c grad g."""
    states = lattice.model.states
    named = {
        x.value: symbol(name) for x, name in zip(coordinates(len(states)), states, strict=True)
    }
    for own, factor in part.factors.items() if is_whole else ():
        i, g = int(own[1:-1]), replaced(factor, named)
        residual = folded(lattice.itinerary[0].components[i] - symbol(states[i]), {}) or ONE
        with suppress(InputError):
            (whole, divisor), _ = as_fractions([residual, folded(g, {}) or g])
            if (whole / divisor).bottom.degrees() == whole.bottom.degrees():
                cofactor = value_at(residual / g, {}) or residual / g
                for j, x in enumerate(states):
                    entries[i * len(states) + j] = cofactor * derivative(g, x) + int(i == j)
    return entries


def _without_exponentials(
    entries: Sequence[Expression], zeros: set[Expression]
) -> tuple[Expression, ...]:
    """With exp(u) as 1, wherever a factor of u is 0 on the whole curve."""
    new: dict[Expression, Expression] = {}
    for node in nodes(entries):
        new[node] = rebuilt(node, [new[operand] for operand in node.operands])
        if node.operation == "exp":
            exponent = factored(folded(node.operands[0], {}) or ONE)
            if any(power > 0 and f in zeros for f, power in exponent.powers):
                new[node] = ONE
    return tuple(new[entry] for entry in entries)
