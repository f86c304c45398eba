"""The real orbits of one type within given ranges, for any map."""

from dataclasses import replace

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import angles_of
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.region import Side, is_periodic
from exactcycles.cycles.search.distinct import first_of_each, of_exact_type
from exactcycles.cycles.search.leftovers import clusters, left_open, round_orbit
from exactcycles.cycles.search.planning import run_search
from exactcycles.cycles.search.polishing import cycles_in
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program


def search_orbits(
    instance: Instance, orbit_type: OrbitType, sides: list[Side], stable_only: bool, effort: Effort
) -> tuple[list[Cycle], list[Cycle], str | None]:
    """Distinct orbits of the exact type inside the ranges; more at their ends; what is left open.

    If nothing is, the two lists hold every such orbit, but for unstable ones if `stable_only`.
    """
    search = OrbitSearch(instance.map, orbit_type, stable_only)
    outcome = run_search(search, sides, effort)
    settled = outcome.solutions.where(of_exact_type(search, outcome.solutions))
    unknown, exact = [outcome.unknown[:, :0]], []
    for cluster in [outcome.unknown] if outcome.exhausted else clusters(outcome.unknown):
        found = None if outcome.exhausted else round_orbit(instance, search, cluster)
        unknown += [cluster] * (not (found and found.alone))
        exact += [found] if found and found.cycle else []
    every = Interval.join([settled, *(found.box for found in exact)])
    kept = first_of_each(search, every)
    cycles = cycles_in(instance, search, settled.where(kept[: settled.count]))
    cycles += [
        f.cycle for f, keep in zip(exact, kept[settled.count :], strict=True) if keep and f.cycle
    ]
    inside = _clearly_inside(search, every.where(kept), sides)
    doubtful = [cycle for cycle, clear in zip(cycles, inside, strict=True) if not clear]
    if angles_of(instance.map) and not is_periodic(instance.map):
        doubtful = list(map(_at_jump, doubtful))
    left = Interval.join(unknown)
    return (
        [cycle for cycle, clear in zip(cycles, inside, strict=True) if clear],
        doubtful,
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
