"""A search of a range of the parameter for one cycle of each window, in pieces if it is long."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from hashlib import sha256

import numpy as np
from flint import arb, fmpz

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.packing import box_bytes, packed, unpacked
from exactcycles.cycles.costs import Effort
from exactcycles.formulas.printing import written
from exactcycles.formulas.tree import ALGEBRAIC
from exactcycles.maps.model import Map
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import open_runner
from exactcycles.stability.windows.curves.cycle_classes import BITS
from exactcycles.stability.windows.following.starts import Start, widest_class
from exactcycles.stability.windows.search.regions import End, Region, cover
from exactcycles.stability.windows.search.rounds import Harvest, harvest
from exactcycles.stability.windows.search.sieve import Bounds, Sieve

# Budgets are counts of boxes, so results do not depend on the machine. These are about the seconds
# that they come to: for a chart, for the start of a search, and for each later piece.
_CHART_SECONDS, _FIRST_SECONDS, _PIECE_SECONDS = 1.0, 3.0, 4.0
_PIECES = 8
_SEED, _LEFT, _ZONE, _CALM_ZONE = -1, -2, -3, -4
_STEP_SECONDS, _FUNCTION_STEPS = 1.5e-7, 8

Batches = list[tuple[Interval, int]]
"""Boxes, each batch with the round that it has reached."""


@dataclass
class Haul:
    """A cycle of every window that has one within `box`, unless that lies in a gap."""

    starts: list[Start] = field(default_factory=list)
    gaps: list[tuple[End, End]] = field(default_factory=list)
    box: Bounds | None = None
    """None for all of space."""
    exhausted: bool = False
    """Whether the budget ran out."""


def search(
    model: Map,
    period: int,
    ends: tuple[End, End],
    box: Bounds | None,
    seconds: float,
    effort: Effort,
) -> Haul:
    """Search a range with a budget of about `seconds` on one core."""
    steps = (
        1 if name in ALGEBRAIC else _FUNCTION_STEPS for name, *_ in model.program(1).instructions
    )
    rate = 1 / (_STEP_SECONDS * period * (sum(steps) + len(model.states) ** 3))
    plan = cover(model, period, *ends, box, _CHART_SECONDS * rate)
    haul, budget = Haul(gaps=list(plan.gaps), box=plan.box), seconds * rate
    tasks = [(region, sieve) for region in plan.regions for sieve in _sieves(model, period, region)]
    for index, (region, sieve) in enumerate(tasks):
        effort.progress("search", index / len(tasks))
        sieve.between = ends if box else sieve.between
        # Every class gets a start, whatever the others have spent.
        found = harvest(
            sieve, [(sieve.start(region.parameters), 0)], min(_FIRST_SECONDS, seconds) * rate
        )
        if found.waiting and found.spent < budget:
            _go_on(sieve, found, budget, _PIECE_SECONDS * rate, effort)
        budget -= found.spent
        haul.starts += found.seeds
        haul.exhausted |= bool(found.waiting)
        for boxes in (*found.left, *(boxes for boxes, _ in found.waiting)):
            haul.gaps += _ranges(boxes[sieve.parameter])
    return haul


def _sieves(model: Map, period: int, region: Region) -> Iterator[Sieve]:
    widest = widest_class(model, period, (end for side in region.bounds for end in side))
    for cycles in (*widest.narrower(), widest):
        if all(region.bounds[i][0] <= value <= region.bounds[i][1] for i, value in cycles.pins):
            yield Sieve(cycles, region.bounds, region.sample)


def _go_on(sieve: Sieve, found: Harvest, budget: float, each: float, effort: Effort) -> None:
    """Deal what is waiting to pieces, and again what they leave, until the budget is spent."""
    with open_runner(
        seconds=_PIECES * _PIECE_SECONDS,
        jobs=effort.jobs,
        checkpoint=effort.checkpoint,
        scheduler=effort.scheduler,
    ) as runner:
        while found.waiting and found.spent < budget:
            hands, found.waiting = _dealt(found.waiting, sieve.parameter), []
            allowed = min(each, max((budget - found.spent) / len(hands), each / _PIECES))
            arguments = [(sieve, hand, allowed) for hand in hands]
            for rows in runner.pieces(
                "search", _key(sieve, hands, allowed), search_piece, arguments
            ):
                _take(found, sieve, rows, len(hands[0][0][0]))
            effort.progress("budget", min(found.spent / budget, 1))


def _dealt(waiting: Batches, row: int) -> list[Batches]:
    """The boxes by parameter, in a few hands, so that a cluster mostly stays in one."""
    boxes = Interval.join([boxes for boxes, _ in waiting])
    levels = np.concatenate([np.full(boxes.count, level) for boxes, level in waiting])
    hands = np.array_split(np.argsort(boxes.lo[row], kind="stable"), min(_PIECES, boxes.count))
    return [
        [(boxes[:, hand[levels[hand] == k]], int(k)) for k in np.unique(levels[hand])]
        for hand in hands
    ]


def _key(sieve: Sieve, hands: list[Batches], allowed: float) -> str:
    """A name for the pieces that fixes the map, the class, the boxes and the budget."""
    cycles = sieve.cycles
    formulas = [f and written(f) for f in (*cycles.model.components, *cycles.model.moduli)]
    facts = formulas, cycles.names, cycles.length, cycles.sign, cycles.pins, sieve.bounds
    digest = sha256(repr((facts, sieve.sample, allowed)).encode())
    zones = [(zone, 0) for zone in (*sieve.zones, *sieve.calm_zones)]
    for boxes, level in (batch for hand in (zones, *hands) for batch in hand):
        digest.update(box_bytes(boxes) + bytes([level]))
    return f"windows {digest.hexdigest()}"


def search_piece(sieve: Sieve, batches: Batches, budget: float) -> Rows:
    """The task of one worker. Each row but the first is tagged: with a round, or with a name."""
    own = copy(sieve)
    found = harvest(own, batches, budget)
    rows = [[fmpz(found.spent)]]
    for cycles, u in found.seeds:
        balls = (part for x in u for part in (*x.mid().man_exp(), *x.rad().man_exp()))
        rows.append([fmpz(_SEED), *balls, *(fmpz(n) for step in cycles.wraps for n in step)])
    others = {
        _LEFT: found.left,
        _ZONE: own.zones[len(sieve.zones) :],
        _CALM_ZONE: own.calm_zones[len(sieve.calm_zones) :],
    }
    for boxes, tag in (*found.waiting, *((b, tag) for tag, some in others.items() for b in some)):
        rows.append([fmpz(tag), *packed(boxes)])
    return rows


def _take(found: Harvest, sieve: Sieve, rows: Rows, height: int) -> None:
    """Add what `search_piece` gave."""
    cycles, end = sieve.cycles, 4 * (sieve.cycles.length * sieve.cycles.size + 1)
    others = {_LEFT: found.left, _ZONE: sieve.zones, _CALM_ZONE: sieve.calm_zones}
    found.spent += int(rows[0][0])
    for tag, *row in rows[1:]:
        if tag == _SEED:
            with working_precision(4 * BITS):
                u = [arb((row[k], row[k + 1]), (row[k + 2], row[k + 3])) for k in range(0, end, 4)]
            steps = (row[k : k + cycles.size] for k in range(end, len(row), cycles.size))
            found.seeds.append((replace(cycles, wraps=tuple(tuple(map(int, s)) for s in steps)), u))
            continue
        boxes = unpacked(row, height)
        if tag < 0:
            others[int(tag)].append(boxes)
        else:
            found.waiting.append((boxes, int(tag)))


def _ranges(parameters: Interval) -> Iterator[tuple[End, End]]:
    """The union of some intervals, as few of them."""
    order = parameters.lo.argsort()
    lo, hi = parameters.lo[order], np.maximum.accumulate(parameters.hi[order])
    starts = np.flatnonzero(np.concatenate([[True], lo[1:] > hi[:-1]]))
    return zip(lo[starts].tolist(), hi[[*starts[1:] - 1, -1]].tolist(), strict=True)
