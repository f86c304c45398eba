"""The real orbits of one type within given ranges, for any map."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import angles_of
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.region import Side
from exactcycles.cycles.search.distinct import first_of_each, of_exact_type
from exactcycles.cycles.search.leftovers import RoundOrbit, cluster_hulls, left_open, round_orbit
from exactcycles.cycles.search.planning import run_search
from exactcycles.cycles.search.polishing import cycles_in
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.maps.structure import respects_angles


@dataclass(frozen=True)
class SearchResult:
    """Distinct orbits of one exact type. If nothing is left open, no other is within the ranges."""

    inside: list[Cycle]
    doubtful: list[Cycle]
    """Those so near an end of a range that they may lie beyond it."""
    lost: int
    """How many more are seen to have shrunk onto shorter cycles."""
    left_open: str | None


def search_orbits(
    instance: Instance, orbit_type: OrbitType, sides: list[Side], stable_only: bool, effort: Effort
) -> SearchResult:
    """The real orbits within the ranges; with `stable_only`, unstable ones may be left out."""
    search = OrbitSearch(instance.map, orbit_type, stable_only)
    outcome = run_search(search, sides, effort)
    settled = outcome.solutions.where(of_exact_type(search, outcome.solutions))
    unknown, exact = [outcome.unknown[:, :0]], list[RoundOrbit]()
    for cluster in cluster_hulls(outcome.unknown):
        found = round_orbit(instance, search, cluster)
        unknown += [cluster] * (not (found and found.alone))
        exact += [found] if found and not any(map(found.is_same_as, exact)) else []
    proper = [(found.cycle, found.box) for found in exact if found.cycle]
    every = Interval.join([settled, *(box for _, box in proper)])
    kept = first_of_each(search, every, settled.count)
    cycles = cycles_in(instance, search, settled.where(kept[: settled.count]))
    cycles += compress((cycle for cycle, _ in proper), kept[settled.count :])
    inside = _clearly_inside(search, every.where(kept), sides)
    doubtful = list(compress(cycles, ~inside))
    if angles_of(instance.map) and not respects_angles(instance.map):
        doubtful = list(map(_at_jump, doubtful))
    left = Interval.join(unknown)
    return SearchResult(
        list(compress(cycles, inside)),
        doubtful,
        sum(found.lost for found in exact),
        left_open(search, left, outcome.exhausted) if left.count else None,
    )


def _clearly_inside(search: OrbitSearch, boxes: Interval, sides: list[Side]) -> Array:
    inside = np.ones(boxes.count, bool)
    for i, side in enumerate(sides):
        low, high = Program([side.low, side.high], ()).bound(INTERVALS)()
        states = boxes[i : search.rows : len(sides)]
        inside &= ((low.hi < states.lo) & (states.hi < high.lo)).all(axis=0)
    return inside


def _at_jump(cycle: Cycle) -> Cycle:
    """Where an angle is 0 the map may jump, and then a small multiplier does not attract."""
    angles = angles_of(cycle.instance.map)
    on_seam = any(point[i].contains(0) for point in cycle.points(256) for i in angles)
    return (
        replace(cycle, at_corner="undecided")
        if on_seam and cycle.stability != "unstable"
        else cycle
    )
