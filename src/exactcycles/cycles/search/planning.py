"""Sizing a search by a random sample of it, and running it in pieces within a budget."""

from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from math import ceil, log2

import numpy as np
from flint import fmpz

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.rationals import number_text
from exactcycles.cycles.costs import Effort, admit_job, records_cost
from exactcycles.cycles.region import Side
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.cycles.search.settling import Settled, settle
from exactcycles.formulas.tree import nodes
from exactcycles.running.estimate import Estimate
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import open_runner
from exactcycles.solving.pruning.driver import branch_and_prune, prune_once

# Down to this width boxes are only narrowed and cut; then they are settled.
_COARSE = 2.0**-7
_SAMPLE, _SETTLED_SAMPLE, _MAX_LEVELS = 1024, 64, 2000
# A search may take this many times what its sample suggests.
_PATIENCE = 16
# Budgets are counts of boxes, so results do not depend on the machine. These are about the seconds
# that they come to: for any search, for one that meets a continuum, and for one piece.
_LEAST_SECONDS, _DEGENERATE_SECONDS, _PIECE_SECONDS = 1.5, 5.0, 4.0
_LEAST_BOXES, _MOST_PIECES, _MOST_UNKNOWN = 20_000, 512, 4096
# Boxes differ widely in the work below them, so a piece needs many to keep to its budget.
_BOXES_PER_PIECE = 256
# A longer search is first sized at half the period, since even a sample of it may be hopeless.
_SAMPLED_PERIOD = 40


@dataclass(frozen=True)
class _Survey:
    """The top of the tree of boxes, and estimates for the rest (Knuth, 1975)."""

    frontier: Interval
    """Boxes that together with `small` hold every solution."""
    small: Interval
    boxes: float
    leaves: float
    """About how many boxes reach the coarse width."""
    solutions: float
    degenerate: bool
    """Whether a sample of the leaves could not be settled."""


def _survey(search: OrbitSearch, start: Interval) -> _Survey:
    random = np.random.default_rng(0)
    boxes, frontier, small, sampled = start, start[:, :0], [start[:, :0]], [start[:, :0]]
    weight, total, leaves, weights = 1.0, 0.0, 0.0, [np.zeros(0)]
    for level in range(_MAX_LEVELS + 1):
        if not frontier.count and (boxes.count > _SAMPLE or level == _MAX_LEVELS):
            frontier = boxes
        if not boxes.count or level == _MAX_LEVELS or weight > 1e100:
            break
        if boxes.count > _SAMPLE:
            weight *= boxes.count / _SAMPLE
            boxes = boxes.where(random.permutation(boxes.count) < _SAMPLE)
        total += weight * boxes.count
        boxes, ends = prune_once(boxes, search.contractors, _COARSE, search.widths)
        leaves += weight * ends.count
        small += [ends] * (not frontier.count)
        sampled.append(ends)
        weights.append(np.full(ends.count, weight))
    degenerate, solutions = bool(boxes.count), leaves
    if frontier.count and leaves:
        chances = np.concatenate(weights)
        picks = random.choice(len(chances), _SETTLED_SAMPLE, p=chances / chances.sum())
        trial = settle(search, Interval.join(sampled)[:, picks], 200 * _SETTLED_SAMPLE)
        degenerate |= trial.exhausted and trial.unknown.count > _SETTLED_SAMPLE
        solutions *= (trial.solutions.count + 1) / _SETTLED_SAMPLE
    return _Survey(frontier, Interval.join(small), total, leaves, solutions, degenerate)


def _seconds(search: OrbitSearch, survey: _Survey) -> float:
    return survey.boxes * search.sweep_seconds + survey.leaves * search.test_seconds


def run_search(search: OrbitSearch, sides: list[Side], effort: Effort) -> Settled:
    """Every orbit within the ranges, as far as the budget goes; InputError if it cannot fit."""

    @cache
    def surveyed(period: int) -> tuple[OrbitSearch, _Survey]:
        other = replace(search, orbit_type=replace(search.orbit_type, period=period))
        return other, _survey(other, other.start(sides))

    def cost(period: int, digits: int) -> Estimate:
        other, survey = surveyed(min(period, _SAMPLED_PERIOD))
        seconds, numbers = _seconds(other, survey), (survey.solutions + 1) * other.rows
        if survey.degenerate:
            seconds, numbers = _DEGENERATE_SECONDS, min(numbers, 1e5)
        if period > _SAMPLED_PERIOD:
            growth = max(survey.boxes / surveyed(_SAMPLED_PERIOD // 2)[1].boxes, 1.0)
            halves = 2 * (period / _SAMPLED_PERIOD - 1)
            # Without chaos the number of boxes grows like a power of the period.
            chaotic = growth > 16 and not survey.degenerate
            factor = growth**halves if chaotic else (period / _SAMPLED_PERIOD) ** 3
            seconds, numbers = seconds * factor, numbers * (factor if chaotic else 1 + halves)
        records = records_cost(numbers, digits)
        matrices = 100.0 * (len(search.model.states) * period) ** 2
        return Estimate(seconds + records.seconds, records.memory + matrices)

    admit_job(cost, search.orbit_type.period, effort.digits, effort.force)
    survey = surveyed(search.orbit_type.period)[1]
    seconds = _seconds(search, survey)
    allowed = _PATIENCE * seconds + _LEAST_SECONDS * (_PATIENCE if effort.force else 1)
    if survey.degenerate:
        allowed = min(allowed, _DEGENERATE_SECONDS * (_PATIENCE if effort.force else 1))
    share = min(seconds, allowed) / _PIECE_SECONDS
    count = min(1 << max(ceil(log2(share + 1e-9)), 0), _MOST_PIECES) if survey.frontier.count else 1
    survey = _spread_out(search, survey, _BOXES_PER_PIECE * count)
    arguments = [
        (search, survey.frontier[:, k::count], survey.small[:, k::count], allowed / count)
        for k in range(count)
    ]
    with open_runner(
        seconds=min(seconds, allowed) * (count > 1),
        jobs=effort.jobs,
        progress=effort.progress,
        checkpoint=effort.checkpoint,
        scheduler=effort.scheduler,
    ) as runner:
        pieces = runner.pieces("boxes", _key(search, survey, allowed), search_piece, arguments)
        return Settled.join([_decoded(piece, len(survey.small)) for piece in pieces])


def _spread_out(search: OrbitSearch, survey: _Survey, count: int) -> _Survey:
    """With the frontier cut into about `count` boxes."""
    frontier, small = survey.frontier, [survey.small]
    for _ in range(_MAX_LEVELS):
        if not 0 < frontier.count < count:
            break
        frontier, ends = prune_once(frontier, search.contractors, _COARSE, search.widths)
        small.append(ends)
    return replace(survey, frontier=frontier, small=Interval.join(small))


def _key(search: OrbitSearch, survey: _Survey, allowed: float) -> str:
    """A name for the pieces that fixes the map, the boxes and the budget."""
    model = search.model
    listed = nodes([*model.components, *(m for m in model.moduli if m is not None)])
    places = {node: k for k, node in enumerate(listed)}
    values = (n.value if n.rational is None else number_text(n.rational) for n in listed)
    tree = [(n.operation, [places[o] for o in n.operands], next(values)) for n in listed]
    outputs = [places[f] if f is not None else None for f in (*model.components, *model.moduli)]
    digest = sha256(repr((tree, outputs, model.states, allowed)).encode())
    for boxes in (survey.frontier, survey.small):
        digest.update(np.array([boxes.lo, boxes.hi], "<f8").tobytes() + b"|")
    return f"real orbits {search.orbit_type} {search.stable_only} {digest.hexdigest()}"


def search_piece(search: OrbitSearch, boxes: Interval, small: Interval, seconds: float) -> Rows:
    """The task of one worker: some boxes searched to the end, with about this much work at most."""
    coarse = branch_and_prune(
        boxes,
        search.contractors,
        budget=seconds / search.sweep_seconds,
        smallest=_COARSE,
        widths=search.widths,
    )
    left = Interval.join([small, coarse.unknown])
    ready = search.widths(left).max(axis=0) <= _COARSE
    budget = min(seconds / search.test_seconds, _LEAST_BOXES * seconds + _PATIENCE * ready.sum())
    fine = settle(search, left.where(ready), budget)
    unknown = Interval.join([fine.unknown, left.where(~ready)])
    if unknown.count > _MOST_UNKNOWN:
        unknown = Interval(unknown.lo.min(axis=1)[:, None], unknown.hi.max(axis=1)[:, None])
    exhausted = coarse.exhausted or fine.exhausted
    return [_packed(fine.solutions), _packed(unknown), [fmpz(int(exhausted))]]


def _packed(boxes: Interval) -> list[fmpz]:
    data = np.array([boxes.lo, boxes.hi], "<f8").tobytes()
    return [fmpz(len(data)), fmpz(int.from_bytes(data, "little"))]


def _decoded(piece: Rows, rows: int) -> Settled:
    def unpacked(size: fmpz, data: fmpz) -> Interval:
        ends = np.frombuffer(int(data).to_bytes(int(size), "little"), "<f8")
        return Interval(*ends.reshape(2, rows, len(ends) // (2 * rows)))

    return Settled(unpacked(*piece[0]), unpacked(*piece[1]), bool(piece[2][0]))
