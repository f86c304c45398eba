"""The real orbits of one type within given ranges, for any map."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.region import Side, solves_within
from exactcycles.cycles.search.clusters import cluster_hulls, left_open, neighbours
from exactcycles.cycles.search.distinct import first_of_each, of_exact_type
from exactcycles.cycles.search.leftovers import Leftover, orbits_in
from exactcycles.cycles.search.planning import run_search
from exactcycles.cycles.search.polishing import cycles_in
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.maps.pieces import Piece, is_smooth

# A border can hold as many cycles as a map of one state fewer has.
_MOST_CLUSTERS, _MOST_ON_BORDERS = 64, 1024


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
    settled = settled.where(first_of_each(search, settled, settled.count))
    # A solution on a seam, where the formula is not periodic, lies on a border too.
    on_seam = search.may_meet_a_seam(settled)
    boxes = outcome.unknown.where(~_beyond(search, outcome.unknown, sides))
    most = _MOST_CLUSTERS if is_smooth(instance.map) or outcome.exhausted else _MOST_ON_BORDERS
    clusters = [*cluster_hulls(boxes, most), *(settled[:, [k]] for k in np.flatnonzero(on_seam))]
    leftovers, unknown, lost = _leftovers(instance, search, clusters, sides)
    settled = settled.where(~on_seam)
    every = Interval.join([settled, *(found.box for found in leftovers)])
    kept = first_of_each(search, every, settled.count) if leftovers else np.ones(every.count, bool)
    cycles = cycles_in(instance, search, settled.where(kept[: settled.count]))
    cycles += [found.cycle() for found in compress(leftovers, kept[settled.count :])]
    inside = _clearly_inside(search, every.where(kept), sides)
    beyond = _beyond(search, every.where(kept), sides)
    return SearchResult(
        list(compress(cycles, inside)),
        list(compress(cycles, ~inside & ~beyond)),
        lost,
        left_open(search, Interval.join(unknown), outcome.exhausted) if unknown else None,
    )


def _leftovers(
    instance: Instance, search: OrbitSearch, clusters: list[Interval], sides: list[Side]
) -> tuple[list[Leftover], list[Interval], int]:
    """The distinct orbits of exact type, the clusters that stay open, and the cycles lost."""
    proper, unknown, lost = [], [], 0
    period, preperiod = search.orbit_type.period, search.orbit_type.preperiod
    known: dict[frozenset[Piece], list[Leftover]] = defaultdict(list)
    for cluster in clusters:
        orbits, is_whole = orbits_in(instance, search, cluster)
        if not is_whole and neighbours(cluster, Interval.join(clusters)).sum() > 1:
            orbits = []  # Any round point on a curve of orbits would pass.
        for orbit in orbits:
            # Equal orbits take the same pieces.
            alike = known[frozenset(orbit.solution.system.pieces)]
            starts = range(1 if preperiod else period)
            try:
                if solves_within(orbit.solution, sides) is False or any(
                    orbit.is_same(other, k) for other in alike for k in starts
                ):
                    continue
                least = orbit.least_period()
            except ProofError:
                is_whole = False
                continue
            alike.append(orbit)
            if least == period:
                proper.append(orbit)
            elif least and not preperiod:
                lost += orbit.multiplicity * least // period
        if not is_whole:
            unknown.append(cluster)
    return proper, unknown, lost


def _clearly_inside(search: OrbitSearch, boxes: Interval, sides: list[Side]) -> Array:
    inside = np.ones(boxes.count, bool)
    for states, (low, high, *gap) in _by_side(search, boxes, sides):
        inside &= ((low.hi < states.lo) & (states.hi < high.lo)).all(axis=0)
        if gap:
            inside &= ((states.hi < gap[0].lo) | (gap[1].hi < states.lo)).all(axis=0)
    return inside


def _beyond(search: OrbitSearch, boxes: Interval, sides: list[Side]) -> Array:
    """Which boxes have a point in the part of an angle's turn that is left out."""
    beyond = np.zeros(boxes.count, bool)
    for states, (_, _, *gap) in _by_side(search, boxes, sides):
        if gap:
            beyond |= ((gap[0].hi < states.lo) & (states.hi < gap[1].lo)).any(axis=0)
    return beyond


def _by_side(
    search: OrbitSearch, boxes: Interval, sides: list[Side]
) -> Iterator[tuple[Interval, list[Interval]]]:
    for i, side in enumerate(sides):
        ends = Program([side.low, side.high, *side.gap], ()).bound(INTERVALS)()
        yield boxes[i : search.rows : len(sides)], ends
