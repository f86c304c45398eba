"""What a search guarantees, and the part of one that needs no intervals."""

from dataclasses import dataclass, field
from typing import Literal

from exactcycles.cycles.region import Box
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.stability.branches.seeds import Seed
from exactcycles.stability.branches.segments import ExplicitSegment, is_exact
from exactcycles.stability.search.target import End, Sought
from exactcycles.stability.search.words import every_itinerary
from exactcycles.stability.systems.reduced_system import ReducedSystem
from exactcycles.stability.systems.reduction import systems_of

Reason = Literal[
    "singular", "edge", "budget", "infinity", "pieces", "end", "border", "identity", "range"
]


@dataclass(frozen=True)
class Undecided:
    """A closed range of the parameter in which something is not proved."""

    low: End
    high: End
    reason: Reason
    seeds: list[Seed] | None = None
    """If nothing is open there but whether the branches of these cycles enter the box."""


@dataclass
class SeedSearch:
    """Take a branch with a stable cycle in the range and in `box`. Then one of these holds:

    1. One of the `seeds` lies on it.
    2. It meets a range that is `undecided`.

    Each seed is proved stable, and its branch enters the box. Its period may be shorter than the
    one asked for, its branch may lie outside the range, and several seeds may share one.
    """

    seeds: list[Seed] = field(default_factory=list)
    undecided: list[Undecided] = field(default_factory=list)
    box: Box | None = None
    """None for all of space."""


def exact_seeds(system: ReducedSystem, target: Sought, result: SeedSearch) -> None:
    """Add those of a system that `is_exact`."""
    try:
        result.seeds += target.seeds_on(ExplicitSegment(system))
    except ProofError:
        result.undecided.append(Undecided(target.low, target.high, "border"))


def by_formulas(model: Map, period: int, target: Sought) -> SeedSearch | None:
    """With no search, if every cycle is a rational function of the parameter; else None."""
    if (itineraries := every_itinerary(model, period)) is None:
        return None
    systems = [system for itinerary in itineraries for system in systems_of(model, itinerary)]
    if not all(is_exact(system, target.edge_tests(system)) for system in systems):
        return None
    result = SeedSearch(box=target.box)
    for system in systems:
        exact_seeds(system, target, result)
    return result
