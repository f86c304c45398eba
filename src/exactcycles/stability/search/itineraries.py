"""The itineraries that a stable cycle may have: few of all the words in a map's pieces."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import ceil, floor

import numpy as np
from flint import arb

from exactcycles.arithmetic.intervals.interval import NOT_NEGATIVE, Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import DiscardUnstable, LargestFirst
from exactcycles.cycles.narrowing import Narrowing
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary, Piece, pieces_over
from exactcycles.maps.structure import moduli_over, respects_angles
from exactcycles.solving.pruning.driver import Contractor, branch_and_prune, relative_widths
from exactcycles.stability.search.words import necklaces

# A box is cut until it allows so few itineraries, or is this narrow.
_FEW_WORDS, _SMALLEST = 4, 2.0**-5
_MOST_PIECES, _MOST_WORDS = 1024, 20_000


def itineraries_in(
    model: Map, period: int, sides: Sequence[Interval], parameters: Interval, budget: float
) -> tuple[list[Itinerary], bool]:
    """Those that a stable cycle in a box may have, and whether that is proved to be all."""
    pieces = list(islice(_pieces_in(model, sides, parameters), _MOST_PIECES + 1))
    if not pieces or len(pieces) > _MOST_PIECES or None in pieces:
        return [], not pieces
    steps = _AnyPiece(model, period, list(filter(None, pieces)))
    start = Interval.stack([*list(sides) * period, parameters], (1,))
    contractors: list[Contractor] = [
        steps,
        LargestFirst(model, period),
        DiscardUnstable(model, period),
    ]
    outcome = branch_and_prune(
        start,
        contractors,
        budget=budget / len(pieces),
        smallest=_SMALLEST,
        widths=steps.widths,
    )
    words = list(islice(steps.words(outcome.unknown), _MOST_WORDS + 1))
    return necklaces(steps.pieces, words[:_MOST_WORDS]), len(words) <= _MOST_WORDS


def _pieces_in(
    model: Map, sides: Sequence[Interval], parameters: Interval
) -> Iterator[Piece | None]:
    """With each number of turns that an image may need; None if there is no bound on that."""
    balls = [arb(float(x.lo)).union(arb(float(x.hi))) for x in (*sides, parameters)]
    angles = [symbol(x) for x, modulus in zip(model.states, model.moduli, strict=False) if modulus]
    names, moduli = (*model.states, *model.parameters), moduli_over(model, INTERVALS)
    for piece in pieces_over(model, balls):
        own = {guard.expression for guard in piece.guards}
        if not (respects_angles(model) or own.issuperset(angles)):
            continue
        choices = []
        images = Program(piece.components, names).bound(INTERVALS)(*sides, parameters)
        for image, side, modulus in zip(images, sides, moduli, strict=True):
            turns = (image - side) / modulus if modulus.lo > 0 else Interval.of(0)
            if not turns.width < _MOST_PIECES:
                yield None
                return
            choices.append(range(ceil(turns.lo), floor(turns.hi) + 1))
        yield from (piece.less_turns(turns, model) for turns in product(*choices))


class _AnyPiece:
    """Narrows boxes of whole cycles, where each step may take any piece."""

    def __init__(self, model: Map, period: int, pieces: list[Piece]) -> None:
        self.pieces, self._period, self._size = pieces, period, len(model.states)
        names = (*model.states, *model.parameters)
        self._narrowings = [
            Narrowing(Program([*piece.components, *(g.expression for g in piece.guards)], names))
            for piece in pieces
        ]

    def _step(self, rows: list[Interval], k: int) -> tuple[list[int], list[tuple[Interval, Array]]]:
        """The rows of one step; and for each piece those rows narrowed, and where it may hold."""
        size, found = self._size, []
        here, there = (range(size * j, size * (j + 1)) for j in (k, (k + 1) % self._period))
        for piece, narrowing in zip(self.pieces, self._narrowings, strict=True):
            targets = [*(rows[j] for j in there), *[NOT_NEGATIVE] * len(piece.guards)]
            inputs, images, empty = narrowing.narrow([*(rows[j] for j in here), rows[-1]], targets)
            found.append((Interval.stack([*inputs, *images[:size]], rows[0].lo.shape), ~empty))
        return [*here, len(rows) - 1, *there], found

    def __call__(self, boxes: Interval) -> Interval:
        rows, kept = list(boxes), np.ones(boxes.count, bool)
        for k in (*range(self._period), *range(self._period - 2, -1, -1)):
            places, found = self._step(rows, k)
            lo = np.min([np.where(fits, x.lo, np.inf) for x, fits in found], axis=0)
            hi = np.max([np.where(fits, x.hi, -np.inf) for x, fits in found], axis=0)
            kept &= np.any([fits for _, fits in found], axis=0)
            if not kept.any():
                break
            for place, side in zip(places, Interval(lo, hi).entire_where(~kept), strict=True):
                kept &= ~(narrowed := rows[place].meet(side)).is_empty
                rows[place] = rows[place].meet(narrowed.entire_where(~kept))
        return Interval.stack(rows).where(kept)

    def _fits(self, boxes: Interval) -> Array:
        """By the step, the piece and the box: whether the step may take the piece."""
        steps = (self._step(list(boxes), k)[1] for k in range(self._period))
        return np.array([[fits for _, fits in step] for step in steps])

    def widths(self, boxes: Interval) -> Array:
        if not boxes.count:
            return boxes.width
        many = self._fits(boxes).sum(axis=1).prod(axis=0, dtype=float) > _FEW_WORDS
        return np.where(many, relative_widths(boxes), 0.0)

    def words(self, boxes: Interval) -> Iterator[tuple[int, ...]]:
        """Each word that some box allows, once."""
        fits = self._fits(boxes) if boxes.count else None
        pending = (
            [((), np.arange(boxes.count))] if boxes.count else list[tuple[tuple[int, ...], Array]]()
        )
        while pending:
            word, alive = pending.pop()
            if len(word) == self._period:
                yield word
            elif fits is not None:
                following = ((k, alive[row[alive]]) for k, row in enumerate(fits[len(word)]))
                pending += [((*word, k), rest) for k, rest in following if len(rest)]
