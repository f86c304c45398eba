"""Branch and prune in rounds, between which clusters of boxes are settled in balls."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.solving.linear import Vector
from exactcycles.solving.pruning.driver import branch_and_prune, hull_of
from exactcycles.stability.windows.curves.cycle_classes import BITS, CycleClass
from exactcycles.stability.windows.search.nurseries import nursery_near
from exactcycles.stability.windows.search.seeds import seeds_in
from exactcycles.stability.windows.search.sieve import Sieve, in_zones

WIDTHS = tuple(2.0**-k for k in range(7, 48, 4))
"""The width to which boxes are cut in each round. Past the last, doubles have nothing to add."""

# A cluster of more boxes waits for the others, and from the third round on one of the larger
# number is taken for a curve of neutral cycles, and left open.
_HEAVY, _HOPELESS = 1500, 20_000
# What one attempt in balls is charged to the budget, in boxes.
_ATTEMPT = 1500
# Boxes this many widths apart are one cluster, which keeps the crumbs at its rim with it.
_GAP = 16
_CROWDED = 64


@dataclass
class Harvest:
    """A cycle of each window that was found, and the boxes that were left open."""

    seeds: list[tuple[CycleClass, Vector]] = field(default_factory=list)
    left: list[Interval] = field(default_factory=list)
    waiting: list[tuple[Interval, int]] = field(default_factory=list)
    """The boxes that the budget did not reach, with their rounds."""
    spent: int = 0


def harvest(sieve: Sieve, batches: list[tuple[Interval, int]], budget: float) -> Harvest:
    """Settle these boxes, each batch from its own round on, within a budget of boxes."""
    found = Harvest(waiting=(waiting := list(batches)))
    while waiting and found.spent < budget:
        boxes, level = waiting.pop()
        if level == len(WIDTHS):
            found.left.append(boxes)
            continue
        outcome = branch_and_prune(
            boxes, [sieve], budget=budget - found.spent, smallest=WIDTHS[level], widths=sieve.widths
        )
        found.spent += outcome.spent
        if outcome.exhausted:
            waiting.append((outcome.unknown, level))
            break
        light, late = [], []
        for cluster, hull in _looked_at(sieve, outcome.unknown, WIDTHS[level]):
            if hull is not None:
                if found.spent >= 2 * budget:
                    late.append(cluster)
                    continue
                found.spent += _ATTEMPT
                with working_precision(BITS):
                    if _settled(sieve, hull, found):
                        continue
            if cluster.count > _HOPELESS and level > 1 and not _meets_zone(sieve, cluster):
                found.left.append(cluster)
            elif cluster.count > _HEAVY:
                waiting.insert(0, (cluster, level + 1))
            else:
                light.append(cluster)
        waiting += [(Interval.join(late), level)] if late else []
        waiting += [(Interval.join(light), level + 1)] if light else []
    return found


def _meets_zone(sieve: Sieve, cluster: Interval) -> bool:
    """Whether a cluster touches the zone of a regular birth, into which it is bound to shrink."""
    hull = hull_of(cluster)
    return any(not hull[: len(zone)].meet(zone).is_empty.any() for zone in sieve.calm_zones)


def clusters(boxes: Interval, gap: float) -> Iterator[Interval]:
    """The batch in groups, parted wherever it has a relative gap of this size along an axis."""
    pending = [boxes] * bool(boxes.count)
    while pending:
        group = pending.pop()
        for side in reversed(list(group)) if group.count > 1 else ():
            order = side.lo.argsort(kind="stable")
            reach = np.maximum.accumulate(side.hi[order])[:-1]
            cuts = np.flatnonzero(side.lo[order][1:] > reach + gap * np.maximum(abs(reach), 1))
            if len(cuts):
                pending += [group[:, part] for part in np.split(order, cuts + 1)]
                break
        else:
            yield group


def _looked_at(
    sieve: Sieve, boxes: Interval, width: float
) -> Iterator[tuple[Interval, Interval | None]]:
    """Each cluster; and its hull, if balls may settle it or find a birth in it."""
    if groups := list(clusters(boxes, _GAP * width)):
        hulls = Interval.join([hull_of(group) for group in groups])
        crowded = np.array([group.count > _CROWDED for group in groups])
        worth = (_promising(sieve, hulls) | crowded) & _is_plain(sieve, hulls)
        yield from ((group, hulls[:, k] if worth[k] else None) for k, group in enumerate(groups))


@quietly
def _promising(sieve: Sieve, hulls: Interval) -> Array:
    """Where the cycles differ so little that balls may settle them."""
    spread = np.max(np.broadcast_arrays(*(m.width for m in sieve.margins(hulls).boundary)), axis=0)
    tiny = sieve.widths(hulls).max(axis=0) < WIDTHS[2]
    return (spread < 1) | tiny


def _is_plain(sieve: Sieve, hulls: Interval) -> Array:
    """Where a box is bounded, and its angles take one number of turns."""
    one_turn = (hulls.width[sieve.parameter + 1 :] == 0).all(axis=0)
    return np.isfinite(hulls.width).all(axis=0) & one_turn


def _settled(sieve: Sieve, hull: Interval, found: Harvest) -> bool:
    cycles, row = sieve.cycles, sieve.parameter
    if cycles.model.moduli:
        turns = iter(hull.lo[row + 1 :].astype(int).tolist())
        steps = range(cycles.period)
        wraps = (tuple(0 if m is None else next(turns) for m in cycles.model.moduli) for _ in steps)
        cycles = replace(cycles, wraps=tuple(wraps))
    rows = [*range(cycles.length * cycles.size), row]
    box = [arb(float(hull.lo[k])).union(arb(float(hull.hi[k]))) for k in rows]
    seeds = seeds_in(cycles, box, sieve.bounds, sieve.between) if cycles.is_apart(box) else None
    if seeds is not None:
        found.seeds += [(cycles, u) for u in seeds]
        return True
    middle = Interval.of(hull.mid[:, None])
    known = in_zones(middle, sieve.calm_zones).all()
    if not known and (nursery := nursery_near(cycles, box, sieve.bounds, sieve.between)):
        found.seeds += [(cycles, u) for u in nursery.seeds]
        sieve.zones += _zones(cycles, nursery.box)
        sieve.calm_zones += _zones(cycles, nursery.calm)
    return False


def _zones(cycles: CycleClass, box: Vector) -> Iterator[Interval]:
    """The box and its copies in the sieve's rows. Turns are whole numbers, so 1/2 is room."""
    moduli = cycles.model.moduli
    turns = [arb(n, 0.5) for step in cycles.wraps for n, m in zip(step, moduli, strict=True) if m]
    for copy in [box] if turns else cycles.copies(box):
        sides = [*(x for point in cycles.unfolded(copy) for x in point), copy[-1], *turns]
        # Rounded inwards, so that a zone lies in the box that was proved.
        lo = [[Interval.of(x.mid() - x.rad() * 0.999).hi] for x in sides]
        hi = [[Interval.of(x.mid() + x.rad() * 0.999).lo] for x in sides]
        yield Interval(np.array(lo), np.array(hi))
