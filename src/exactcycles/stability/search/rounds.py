"""Branch and prune in rounds, between which clusters of boxes are settled in balls."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.errors import ProofError
from exactcycles.solving.boxes import grown, holds
from exactcycles.solving.linear import Vector
from exactcycles.solving.pruning.driver import branch_and_prune, hull_of
from exactcycles.stability.branches.births import ClassBirth, deflations
from exactcycles.stability.branches.seeds import BITS, Seed
from exactcycles.stability.branches.segments import covering
from exactcycles.stability.search.sieve import Neighbourhood, Sieve

WIDTHS = tuple(2.0**-k for k in range(7, 48, 4))
"""The width to which boxes are cut in each round. Past the last, doubles have nothing to add."""

Batches = list[tuple[Interval, int]]
"""Boxes, each batch with the round that it has reached."""

# A cluster of more boxes waits for the others, and from the third round on one of the larger
# number is taken for a curve of neutral cycles, and left open.
_HEAVY, _HOPELESS = 1500, 20_000
# What one attempt in balls is charged to the budget, in boxes.
_ATTEMPT = 1500
# Boxes this many widths apart are one cluster, which keeps the crumbs at its rim with it.
_GAP = 16
_CROWDED = 64
_THICKNESSES = (4096, 1024, 256, 64, 16)


@dataclass
class Findings:
    """Each event that a search was given is on the branch of a seed, or in a box that is left."""

    seeds: list[Seed] = field(default_factory=list)
    unsettled: list[Interval] = field(default_factory=list)
    """The clusters that cutting finer would not settle."""
    waiting: Batches = field(default_factory=list)
    """The boxes that the budget did not reach."""
    spent: int = 0


def run_rounds(sieve: Sieve, batches: Batches, budget: float) -> Findings:
    """Settle these boxes, each batch from its own round on, within a budget of boxes."""
    found = Findings(waiting=(waiting := list(batches)))
    while waiting and found.spent < budget:
        boxes, level = waiting.pop()
        if level == len(WIDTHS):
            found.unsettled += clusters(boxes, _GAP * WIDTHS[3])
            continue
        outcome = branch_and_prune(
            boxes, [sieve], budget=budget - found.spent, smallest=WIDTHS[level], widths=sieve.widths
        )
        found.spent += outcome.spent
        if outcome.exhausted:
            waiting.append((outcome.unknown, level))
            break
        light, late = [], []
        for cluster, hull in _with_hulls(sieve, outcome.unknown, WIDTHS[level]):
            if hull is not None and found.spent >= 2 * budget:
                late.append(cluster)
                continue
            found.spent += _ATTEMPT * (hull is not None)
            if hull is not None and _is_settled(sieve, balls_around(hull), found):
                continue
            if cluster.count > _HOPELESS and level > 1 and not _is_beside_birth(sieve, cluster):
                found.unsettled.append(cluster)
            elif cluster.count > _HEAVY:
                waiting.insert(0, (cluster, level + 1))
            else:
                light.append(cluster)
        waiting += [(Interval.join(late), level)] if late else []
        waiting += [(Interval.join(light), level + 1)] if light else []
    return found


def clusters(boxes: Interval, gap: float) -> Iterator[Interval]:
    """The batch in groups, parted wherever it has a relative gap of this size along an axis."""
    pending = [boxes] if boxes.count else []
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


def balls_around(box: Interval) -> list[arb]:
    """One box of doubles, in balls."""
    return [arb(lo).union(arb(hi)) for lo, hi in zip(box.lo.flat, box.hi.flat, strict=True)]


def _with_hulls(
    sieve: Sieve, boxes: Interval, width: float
) -> Iterator[tuple[Interval, Interval | None]]:
    """Each cluster; and its hull, if balls may settle it or find a birth in it."""
    if groups := list(clusters(boxes, _GAP * width)):
        hulls = Interval.join([hull_of(group) for group in groups])
        crowded = np.array([group.count > _CROWDED for group in groups])
        worth = (_is_promising(sieve, hulls) | crowded) & np.isfinite(hulls.width).all(axis=0)
        yield from ((group, hulls[:, k] if worth[k] else None) for k, group in enumerate(groups))


@quietly
def _is_promising(sieve: Sieve, hulls: Interval) -> Array:
    """Where the cycles differ so little that balls may settle them."""
    widths = (m.width for m in sieve.system.margins(list(hulls)).boundary)
    spread = np.max(np.broadcast_arrays(*widths), axis=0)
    return (spread < 1) | (sieve.widths(hulls).max(axis=0) < WIDTHS[2])


def _is_settled(sieve: Sieve, box: Vector, found: Findings) -> bool:
    """Whether one segment covers a cluster. If not, the sieve may learn of a birth in it."""
    system, target = sieve.system, sieve.target
    with working_precision(BITS):
        with suppress(ProofError):
            found.seeds += target.seeds_on(covering(system, box, target.edge_tests(system)))
            return True
        width = max(side.rad() for side in box)
        for deflation in deflations(system):
            z = deflation.coordinates(system).at(box)
            around = [grown(x, 1, 4 * width) for x in z]
            if all(w.contains(0) for w in around[deflation.means : -1]):
                with suppress(ProofError):
                    birth = deflation.birth_near(z)
                    if holds(around, birth.point.parent) and not _is_known(sieve, birth):
                        found.seeds += _isolate(sieve, birth)
    return False


def _is_beside_birth(sieve: Sieve, cluster: Interval) -> bool:
    """Whether a cluster has the parameter of a regular birth, into which it may yet shrink."""
    parameters = hull_of(cluster)[-1]
    around = (
        each.box[-1] + each.box[-1].width * Interval(-_CROWDED, _CROWDED)
        for each in sieve.neighbourhoods
    )
    return any(not parameters.meet(each).is_empty.any() for each in around)


def _is_known(sieve: Sieve, birth: ClassBirth) -> bool:
    boxes = (each.box for each in sieve.neighbourhoods if each.deflation is birth.deflation)
    return any(holds(balls_around(box), birth.point.parent) for box in boxes)


def _isolate(sieve: Sieve, birth: ClassBirth) -> list[Seed]:
    """Give the sieve a large box around a branch point, whose children are all on one arc."""

    def seeds_in(box: Vector) -> list[Seed] | None:
        with suppress(ProofError):
            sides = birth.sides(sieve.system, box)
            return [seed for segment in sides for seed in sieve.target.seeds_on(segment)]
        return None

    def keep(box: Vector) -> None:
        # Rounded inwards, so that it lies in the box that was proved.
        lo = [[Interval.of(x.mid() - x.rad() * 0.999).hi] for x in box]
        hi = [[Interval.of(x.mid() + x.rad() * 0.999).lo] for x in box]
        sieve.neighbourhoods.append(
            Neighbourhood(birth.deflation, Interval(np.array(lo), np.array(hi)))
        )

    for e in birth.sizes:
        if (seeds := seeds_in(longest := birth.point.around(e))) is not None:
            keep(longest)
            # Beside a thin box the parent is hard to tell from its children.
            for thickness in _THICKNESSES:
                if (more := seeds_in(box := birth.point.around(e / 2, thickness))) is not None:
                    keep(box)
                    return seeds or more
            return seeds
    raise ProofError("A birth could not be isolated.")
