"""What becomes of a stable cycle at a border, and the stable cycles that leave a given one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from exactcycles.equations.switching import contracts
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Piece
from exactcycles.solving.boxes import grown
from exactcycles.solving.linear import Vector, rows_of
from exactcycles.stability.branches.seeds import (
    Seed,
    itineraries_along,
    may_solve,
    narrowest,
    on_first_turn,
    piece_at,
    pieces_along,
)
from exactcycles.stability.branches.segments import Segment, SignedStretch, Zero, covering
from exactcycles.stability.systems.functions import functions
from exactcycles.stability.systems.reduced_system import ReducedSystem
from exactcycles.stability.systems.reduction import systems_of


@dataclass
class Departures:
    """The stable cycles that leave a point as the parameter moves one way."""

    found: list[tuple[Segment, Seed]] = field(default_factory=list)
    """Each with a segment that joins it to the point."""
    is_all: bool = True


def departures(model: Map, cycle: Vector, direction: int) -> Departures:
    """From a cycle in tight balls, through every itinerary and system that it may solve."""
    cycle, result = on_first_turn(model, cycle), Departures()
    try:
        itineraries = itineraries_along(pieces_along(model, cycle))
    except ProofError:
        return Departures(is_all=False)
    for system in (system for each in itineraries for system in systems_of(model, each)):
        try:
            result.found += _leaving(system, cycle, direction) if may_solve(system, cycle) else []
        except ProofError:
            result.is_all = False
    return result


def _leaving(system: ReducedSystem, cycle: Vector, direction: int) -> list[tuple[Segment, Seed]]:
    u = system.unknowns(cycle)
    if system.is_stable(system.signs(system.tests, u)) is False:
        return []
    segment = covering(system, u)
    parts = segment.divided(system.tests)
    if len(parts) > 3 or any(isinstance(p, Zero) and not p.u[-1].overlaps(u[-1]) for p in parts):
        raise ProofError("Something else happens right beside a cycle.")
    found = []
    for part in parts:
        if isinstance(part, SignedStretch) and system.is_stable(part.signs) is not False:
            seed = part.seed()
            if len(parts) > 1 and direction * (seed.u[-1] - u[-1]) < 0:
                continue
            if seed.is_stable is None:
                raise ProofError("The stability of a cycle is not decided.")
            if seed.is_stable and (own := narrowest(seed)):
                found.append((segment.kept_to(part.signs), own))
    return found


def attracts_on_border(model: Map, cycle: Vector, steps: Sequence[dict[Piece, bool]]) -> bool:
    """Whether the map is continuous at each point of a cycle, and every switching contracts.

    `steps` are its `pieces_along`. Such a cycle is stable, and has one stable continuation.
    """
    names, choices = (*model.states, *model.parameters), []
    for point, step in zip(rows_of(cycle[:-1], len(model.states)), steps, strict=True):
        here = [*point, cycle[-1]]
        jumps = tuple(g.expression for piece in step for g in piece.guards if not g.is_continuous)
        if not (all(step.values()) and all(x > 0 for x in functions(jumps, names).at(here))):
            return False
        box = [grown(x, 1, 2.0**-40) for x in here]
        choices.append([piece_at(model, piece, box)[1] for piece in step])
    return contracts(choices)
