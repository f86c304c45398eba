"""A search of a range for a stable cycle on each branch, in pieces if it is long."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from hashlib import sha256

import numpy as np
from flint import arb, fmpz

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.packing import box_bytes, packed, unpacked
from exactcycles.cycles.costs import Effort
from exactcycles.errors import ProofError
from exactcycles.formulas.printing import written
from exactcycles.formulas.tree import ALGEBRAIC
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import open_runner
from exactcycles.solving.pruning.driver import hull_of
from exactcycles.stability.branches.seeds import BITS, Seed
from exactcycles.stability.branches.segments import covering, is_exact
from exactcycles.stability.search.itineraries import itineraries_in
from exactcycles.stability.search.regions import Region, cover
from exactcycles.stability.search.results import Reason, SeedSearch, Undecided, exact_seeds
from exactcycles.stability.search.rounds import Batches, Findings, balls_around, run_rounds
from exactcycles.stability.search.sieve import Sieve
from exactcycles.stability.search.target import Sought
from exactcycles.stability.search.words import every_itinerary
from exactcycles.stability.systems.reduced_system import ReducedSystem
from exactcycles.stability.systems.reduction import systems_of

# Budgets are counts of boxes, so results do not depend on the machine. These are about the seconds
# that they come to: for a chart, for the start of a search, and for each later piece.
_CHART_SECONDS, _FIRST_SECONDS, _PIECE_SECONDS = 0.5, 2.0, 3.0
_PIECES = 8
_SEED, _UNSETTLED = -1, -2
_STEP_SECONDS, _FUNCTION_STEPS = 6e-8, 4
# Setting up one system costs about this long.
_SYSTEM_SECONDS = 0.02


@dataclass(frozen=True)
class _Task:
    """One system in one region, as a worker is told of it."""

    model: Map
    itinerary: Itinerary
    index: int
    region: Region
    target: Sought

    @property
    def system(self) -> ReducedSystem:
        return systems_of(self.model, self.itinerary)[self.index]

    def sieve(self) -> Sieve:
        return Sieve(self.system, self.region.sides(self.model), self.target, self.region.sample)


@dataclass
class _Search:
    effort: Effort
    rate: float
    """Boxes in a second."""
    budget: float
    result: SeedSearch = field(default_factory=SeedSearch)

    def run(self, task: _Task) -> None:
        sieve = task.sieve()
        start = [(sieve.start(task.region.parameters), 0)]
        # Every system gets a start, whatever the others have spent.
        first = min(_FIRST_SECONDS * self.rate, max(self.budget, _SYSTEM_SECONDS * self.rate))
        found = run_rounds(sieve, start, first)
        if found.waiting and found.spent < self.budget:
            self._go_on(task, found)
        self.budget -= found.spent + _SYSTEM_SECONDS * self.rate
        self.result.seeds += found.seeds
        for cluster in found.unsettled:
            self._leave(task, cluster)
        for boxes, _ in found.waiting:
            self.result.undecided += (Undecided(*ends, "budget") for ends in _ranges(boxes[-1]))

    def _leave(self, task: _Task, cluster: Interval) -> None:
        """A cluster that is unsettled only by the box does no harm if its branches count anyway."""
        hull, seeds = hull_of(cluster), None
        if task.target.box and np.isfinite(hull.width).all():
            with suppress(ProofError), working_precision(BITS):
                seeds = Sought().seeds_on(covering(task.system, balls_around(hull)))
        ranges = _ranges(cluster[-1])
        reason: Reason = "singular" if seeds is None else "edge"
        self.result.undecided += (Undecided(*ends, reason, seeds) for ends in ranges)

    def _go_on(self, task: _Task, found: Findings) -> None:
        """Deal what is waiting to pieces, and again what they leave, until the budget is spent."""
        effort, each = self.effort, _PIECE_SECONDS * self.rate
        with open_runner(
            seconds=_PIECES * _PIECE_SECONDS,
            jobs=effort.jobs,
            checkpoint=effort.checkpoint,
            scheduler=effort.scheduler,
        ) as runner:
            while found.waiting and found.spent < self.budget:
                shares, found.waiting = _shares(found.waiting), []
                allowed = min(each, max((self.budget - found.spent) / len(shares), each / _PIECES))
                arguments = [(task, share, allowed) for share in shares]
                key = _key(task, shares, allowed)
                for rows in runner.pieces("search", key, search_piece, arguments):
                    _take(found, task.system, rows)
                effort.progress("budget", min(found.spent / self.budget, 1))


def search(model: Map, period: int, target: Sought, seconds: float, effort: Effort) -> SeedSearch:
    """Search with a budget of about `seconds` on one core. With no box, it may state one."""
    steps = (1 if n in ALGEBRAIC else _FUNCTION_STEPS for n, *_ in model.program(1).instructions)
    rate = 1 / (_STEP_SECONDS * period * (sum(steps) + len(model.states) ** 3))
    plan = cover(model, period, target, _CHART_SECONDS * rate)
    target, own = replace(target, box=plan.box), _Search(effort, rate, seconds * rate)
    result, tasks, solved = own.result, [], set()
    result.box, result.undecided = plan.box, [Undecided(*gap, "infinity") for gap in plan.gaps]
    for region in plan.regions:
        itineraries = every_itinerary(model, period)
        if itineraries is None:
            sides, budget = region.sides(model), _FIRST_SECONDS * rate
            itineraries, is_all = itineraries_in(model, period, sides, region.parameters, budget)
            result.undecided += [] if is_all else [Undecided(region.low, region.high, "pieces")]
        tasks += [(region, itinerary) for itinerary in itineraries]
    for done, (region, itinerary) in enumerate(tasks):
        effort.progress("search", done / len(tasks))
        if own.budget < -seconds * rate:
            result.undecided.append(Undecided(region.low, region.high, "budget"))
            continue
        for index, system in enumerate(systems_of(model, itinerary)):
            if not is_exact(system, target.edge_tests(system)):
                own.run(_Task(model, itinerary, index, region, target))
            elif system not in solved:
                solved.add(system)
                exact_seeds(system, target, result)
    return result


def _shares(waiting: Batches) -> list[Batches]:
    """The boxes by parameter, in a few shares, so that a cluster mostly stays in one."""
    boxes = Interval.join([boxes for boxes, _ in waiting])
    levels = np.concatenate([np.full(boxes.count, level) for boxes, level in waiting])
    shares = np.array_split(np.argsort(boxes.lo[-1], kind="stable"), min(_PIECES, boxes.count))
    return [
        [(boxes[:, share[levels[share] == k]], int(k)) for k in np.unique(levels[share])]
        for share in shares
    ]


def _key(task: _Task, shares: list[Batches], allowed: float) -> str:
    """A name for the pieces that fixes the map, the system, the boxes and the budget."""
    formulas = [
        [*map(written, piece.components), *(written(guard.expression) for guard in piece.guards)]
        for piece in task.itinerary
    ]
    equations = list(map(written, task.system.equations.expressions))
    facts = formulas, equations, task.system.names, task.index, task.region, task.target, allowed
    digest = sha256(repr(facts).encode())
    for boxes, level in (batch for share in shares for batch in share):
        digest.update(box_bytes(boxes) + bytes([level]))
    return f"branches {digest.hexdigest()}"


def search_piece(task: _Task, batches: Batches, budget: float) -> Rows:
    """The task of one worker. Each row but the first is tagged: with a round, or with its kind."""
    found = run_rounds(task.sieve(), batches, budget)
    rows = [[fmpz(found.spent)]]
    for seed in found.seeds:
        balls = (part for x in seed.u for part in (*x.mid().man_exp(), *x.rad().man_exp()))
        rows.append([fmpz(_SEED), *map(fmpz, seed.parameter.as_integer_ratio()), *balls])
    for boxes, tag in (*found.waiting, *((cluster, _UNSETTLED) for cluster in found.unsettled)):
        rows.append([fmpz(tag), *packed(boxes)])
    return rows


def _take(found: Findings, system: ReducedSystem, rows: Rows) -> None:
    """Add what `search_piece` gave."""
    found.spent += int(rows[0][0])
    for tag, *row in rows[1:]:
        if tag == _SEED:
            with working_precision(4 * BITS):
                u = [
                    arb((row[k], row[k + 1]), (row[k + 2], row[k + 3]))
                    for k in range(2, len(row), 4)
                ]
            found.seeds.append(Seed(system, u, Fraction(int(row[0]), int(row[1]))))
        elif tag == _UNSETTLED:
            found.unsettled.append(unpacked(row, len(system.names)))
        else:
            found.waiting.append((unpacked(row, len(system.names)), int(tag)))


def _ranges(parameters: Interval) -> Iterator[tuple[float, float]]:
    """The union of some intervals, as few of them."""
    order = parameters.lo.argsort()
    lo, hi = parameters.lo[order], np.maximum.accumulate(parameters.hi[order])
    starts = np.flatnonzero(np.concatenate([[True], lo[1:] > hi[:-1]]))
    return zip(lo[starts].tolist(), hi[[*starts[1:] - 1, -1]].tolist(), strict=True)
