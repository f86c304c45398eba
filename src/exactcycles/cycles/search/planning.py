"""Sizing a search by a random sample of it, and running it in pieces within a budget."""

from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from math import ceil, log2

import numpy as np
from flint import fmpz

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.packing import box_bytes, packed, unpacked
from exactcycles.arithmetic.rationals import number_text
from exactcycles.cycles.costs import Effort, admit_job, records_cost
from exactcycles.cycles.region import Side
from exactcycles.cycles.search.distinct import first_of_each, of_exact_type
from exactcycles.cycles.search.problem import COARSE, OrbitSearch
from exactcycles.cycles.search.settling import Settled, settle
from exactcycles.formulas.tree import nodes
from exactcycles.running.estimate import Estimate, estimated
from exactcycles.running.pieces import Rows
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import open_runner
from exactcycles.solving.pruning.driver import branch_and_prune, prune_once

_SAMPLE, _SETTLED_SAMPLE, _MAX_LEVELS = 1024, 64, 2000
# A search may take this many times what its sample suggests.
_PATIENCE = 16
# Budgets are counts of boxes, so results do not depend on the machine. These are about the seconds
# that they come to: for any search, for one that meets a continuum, and for one piece.
_LEAST_SECONDS, _DEGENERATE_SECONDS, _PIECE_SECONDS = 1.5, 2.0, 4.0
# With checkpoints a short search has shorter pieces, up to this many, though each costs a little.
_SHORT_PIECE_SECONDS, _SHORT_PIECES = 0.5, 8
_LEAST_BOXES, _MOST_PIECES, _MOST_UNKNOWN = 20_000, 512, 1024
# Boxes differ widely in the work below them, so a piece needs many to keep to its budget.
_BOXES_PER_PIECE = 256
# However short the formula, cutting a box and keeping its halves takes this long.
_BOX_SECONDS = 1e-6
# Calling NumPy for one level costs as much as this many boxes do.
_CALL_BOXES = 1000
# A longer search is first sized at this period, since even a sample of it may be hopeless.
_SAMPLED_PERIOD = 48
# That takes seconds. So the cycles of these periods are counted first, if that is quick, and a
# long search is refused if its memory comes out so large that the roughness cannot matter.
_COUNTED_PERIODS, _COUNTING_SECONDS, _LONG_PERIOD, _HOPELESS_BYTES = (7, 11, 17), 1.0, 32, 1e13
# With more cycles of one period than this, their number is taken to grow exponentially.
_CHAOTIC_COUNT = 100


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


def _survey(search: OrbitSearch, start: Interval, progress: Progress = silent) -> _Survey:
    random = np.random.default_rng(0)
    boxes, frontier, small, sampled = start, start[:, :0], [start[:, :0]], [start[:, :0]]
    weight, total, leaves, weights = 1.0, 0.0, 0.0, [np.zeros(0)]
    for level in range(_MAX_LEVELS + 1):
        if not frontier.count and (boxes.count > _SAMPLE or level == _MAX_LEVELS):
            frontier = boxes
        if not boxes.count or level == _MAX_LEVELS or weight > 1e100:
            break
        # The levels are not known in advance, but there are a few for each row.
        progress("sizing the search", level / (level + search.rows))
        if boxes.count > _SAMPLE:
            weight *= boxes.count / _SAMPLE
            boxes = boxes.where(random.permutation(boxes.count) < _SAMPLE)
        total += weight * boxes.count + _CALL_BOXES
        boxes, ends = prune_once(boxes, search.contractors, COARSE, search.urgency)
        leaves += weight * ends.count
        small += [ends] * (not frontier.count)
        sampled.append(ends)
        weights.append(np.full(ends.count, weight))
    # Near a pole an angle can make any number of turns, with cycles for each.
    endless = np.isinf(search.contractors[0](start)[search.rows :].width).any()
    degenerate, solutions = bool(boxes.count or endless), leaves
    if frontier.count and leaves:
        chances = np.concatenate(weights)
        picks = random.choice(len(chances), _SETTLED_SAMPLE, p=chances / chances.sum())
        trial = settle(search, Interval.join(sampled)[:, picks], 200 * _SETTLED_SAMPLE)
        stuck = trial.exhausted or not trial.solutions.count
        degenerate |= stuck and trial.unknown.count >= _SETTLED_SAMPLE
        solutions *= (trial.solutions.count + 1) / _SETTLED_SAMPLE
    return _Survey(frontier, Interval.join(small), total, leaves, solutions, degenerate)


def _seconds(search: OrbitSearch, survey: _Survey) -> float:
    return (
        survey.boxes * max(search.sweep_seconds, _BOX_SECONDS) + survey.leaves * search.test_seconds
    )


def _cost(search: OrbitSearch, survey: _Survey, period: int, digits: int) -> Estimate:
    """The cost at any period, scaled from that of the search that was surveyed."""
    seconds, numbers = _seconds(search, survey), (survey.solutions + 1) * search.rows
    ratio = period / search.orbit_type.period
    # Each step multiplies the number of periodic points by about the same factor.
    points = (survey.solutions + 1) * search.length
    factor = points ** (ratio - 1) if survey.solutions > _CHAOTIC_COUNT else 1.0
    if survey.degenerate:
        seconds, numbers, factor = _DEGENERATE_SECONDS, min(numbers, 1e5), 1.0
    records = records_cost(numbers * factor * ratio, digits)
    matrices = 100.0 * (len(search.model.states) * period) ** 2
    # Without chaos, the levels, the boxes on each and their length all grow with the period.
    seconds *= factor * (ratio**3 if factor == 1 else ratio)
    return Estimate(seconds + records.seconds, records.memory + matrices)


def _at_period(search: OrbitSearch, period: int) -> OrbitSearch:
    return replace(search, orbit_type=replace(search.orbit_type, period=period))


def _refuse_if_hopeless(search: OrbitSearch, sides: list[Side], effort: Effort) -> None:
    """By a true count, since near a tangency a sample finds one cycle many times."""
    period = search.orbit_type.period
    for trial in (_at_period(search, length) for length in _COUNTED_PERIODS):
        survey = _survey(trial, trial.start(sides))
        if survey.degenerate or _seconds(trial, survey) > _COUNTING_SECONDS:
            return
        if survey.solutions <= _CHAOTIC_COUNT:
            continue
        piece = search_piece(trial, survey.frontier, survey.small, _PATIENCE * _COUNTING_SECONDS)
        found = _decoded(piece, len(survey.small)).solutions
        found = found.where(of_exact_type(trial, found))
        count = int(first_of_each(trial, found, found.count).sum())
        cost = partial(_cost, trial, replace(survey, solutions=count))
        if estimated(partial(cost, digits=0), period).memory > _HOPELESS_BYTES:
            admit_job(cost, period, effort.digits, force=False)
        if count > _CHAOTIC_COUNT:
            return


def _admitted_survey(search: OrbitSearch, sides: list[Side], effort: Effort) -> _Survey:
    period = search.orbit_type.period
    if period > _LONG_PERIOD and not (effort.force or search.stable_only):
        _refuse_if_hopeless(search, sides, effort)
    progress = effort.progress if period > _COUNTED_PERIODS[-1] else silent
    for length in sorted({min(period, _SAMPLED_PERIOD), period}):
        trial = _at_period(search, length)
        survey = _survey(trial, trial.start(sides), progress)
        admit_job(partial(_cost, trial, survey), period, effort.digits, effort.force)
    return survey


def run_search(search: OrbitSearch, sides: list[Side], effort: Effort) -> Settled:
    """Every orbit within the ranges, as far as the budget goes; InputError if it cannot fit."""
    survey = _admitted_survey(search, sides, effort)
    seconds = _seconds(search, survey)
    allowed = _PATIENCE * seconds + _LEAST_SECONDS * (_PATIENCE if effort.force else 1)
    if survey.degenerate:
        allowed = min(allowed, _DEGENERATE_SECONDS * (_PATIENCE if effort.force else 1))
    share = min(seconds, allowed) / _PIECE_SECONDS
    count = min(1 << max(ceil(log2(share + 1e-9)), 0), _MOST_PIECES)
    if effort.checkpoint is not None and not survey.degenerate:
        count = max(count, min(ceil(seconds / _SHORT_PIECE_SECONDS), _SHORT_PIECES))
    count = count if survey.frontier.count else 1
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
        frontier, ends = prune_once(frontier, search.contractors, COARSE, search.urgency)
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
        digest.update(box_bytes(boxes) + b"|")
    return f"real orbits {search.orbit_type} {search.stable_only} {digest.hexdigest()}"


def search_piece(search: OrbitSearch, boxes: Interval, small: Interval, seconds: float) -> Rows:
    """The task of one worker: some boxes searched to the end, with about this much work at most."""
    coarse = branch_and_prune(
        boxes,
        search.contractors,
        budget=seconds / max(search.sweep_seconds, _BOX_SECONDS),
        smallest=COARSE,
        widths=search.urgency,
    )
    left = Interval.join([small, coarse.unknown])
    ready = search.widths(left).max(axis=0) <= COARSE
    budget = min(seconds / search.test_seconds, _LEAST_BOXES * seconds + _PATIENCE * ready.sum())
    fine = settle(search, left.where(ready), budget)
    unknown = Interval.join([fine.unknown, left.where(~ready)])
    if unknown.count > _MOST_UNKNOWN:
        unknown = _merged(unknown)
    exhausted = coarse.exhausted or fine.exhausted
    return [packed(fine.solutions), packed(unknown), [fmpz(int(exhausted))]]


def _merged(boxes: Interval) -> Interval:
    """Fewer boxes that hold these: the hulls of runs along the first state."""
    ordered = boxes[:, np.argsort(boxes.lo[0], kind="stable")]
    starts = np.arange(_MOST_UNKNOWN) * boxes.count // _MOST_UNKNOWN
    # No run crosses the widest gaps, so that an orbit that stands apart can still be decided.
    gaps = np.nan_to_num(abs(np.diff(ordered.mid, axis=1)).max(axis=0))
    starts = np.union1d(starts, np.argsort(-gaps, kind="stable")[:_MOST_UNKNOWN] + 1)
    return Interval(
        np.minimum.reduceat(ordered.lo, starts, axis=1),
        np.maximum.reduceat(ordered.hi, starts, axis=1),
    )


def _decoded(piece: Rows, rows: int) -> Settled:
    return Settled(unpacked(piece[0], rows), unpacked(piece[1], rows), bool(piece[2][0]))
