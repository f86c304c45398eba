"""The sieve's test for boxes that hold only cycles of another class."""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from operator import or_
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.equations.conditions import determinant
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import symbol
from exactcycles.solving.linear import Matrix, product

if TYPE_CHECKING:
    from exactcycles.stability.windows.search.sieve import Sieve


def of_this_class(sieve: "Sieve", boxes: Interval) -> Interval:
    """Without the boxes that hold only shorter cycles, symmetric ones, or ones in a subspace.

    The difference of two orbits is carried by Jacobians on their hull, and is not 0 for a
    cycle of this class. Over the shorter period it sums to 0, or comes back to itself.
    """
    for twins, places, sign, order in _twins(sieve):
        if not boxes.count:
            break
        hull = reduce(Interval.hull, copies := twins(sieve.points(boxes)))
        widest = np.max([copy.width for copy in copies], axis=(0, 1, 2))
        near = (hull.width[:, 0] <= 4 * widest).all(axis=0) & _same_turns(sieve, boxes, hull)
        if near.any():
            impossible = _never_closes(
                sieve, hull.where(near), boxes[sieve.parameter].where(near), places, sign, order
            )
            near[near] = impossible
            boxes = boxes.where(~near)
    return boxes


def _twins(sieve: "Sieve") -> Iterator[tuple[Array, Sequence[int], int, int]]:
    """The orbits to compare; the states that differ; and how the difference has to close."""
    cycles, period, every = sieve.cycles, sieve.cycles.period, range(sieve.cycles.size)
    for prime in (int(p) for p, _ in fmpz(period).factor()):
        part = period // prime
        yield lambda x, d=part: [x[:, k : k + d] for k in range(0, period, d)], every, 1, prime
    if cycles.sign > 0 and period % 2 == 0 and cycles.has_mirror:
        yield lambda x: [x[:, : period // 2], -x[:, period // 2 :]], every, -1, 2
    for pins in cycles.inner_subspaces:
        values = {i: Interval.of(value) for i, value in pins}

        def with_shadow(x: Interval, values: dict[int, Interval] = values) -> list[Interval]:
            return [x, Interval.stack([values.get(i, x[i]) for i in every], x.lo.shape[1:])]

        yield with_shadow, list(values), -1, 2


def _same_turns(sieve: "Sieve", boxes: Interval, hull: Interval) -> Array:
    turns = boxes[sieve.parameter + 1 :]
    if not len(turns):
        return True
    shift = len(turns) // sieve.cycles.period * hull.lo.shape[1]
    # Beside a subspace the whole cycle is compared with one that takes no turns.
    other = np.roll(turns.lo, shift, axis=0) if shift < len(turns) else 0
    return ((turns.lo == turns.hi) & (turns.lo == other)).all(axis=0)


def _never_closes(
    sieve: "Sieve",
    hull: Interval,
    parameter: Interval,
    places: Sequence[int],
    sign: int,
    order: int,
) -> Array:
    """Where 1 + B + ... + B^(order - 1) is regular, with B the signed monodromy."""
    model, size = sieve.cycles.model, len(places)
    entries = tuple(model.jacobian[i][j] for i in places for j in places)
    steps = sieve.values((*entries, *model.components), hull, parameter)
    images = (x for step in steps for x in step[len(entries) :])
    continuous = ~reduce(or_, (x.partial for x in images), np.False_)
    slopes: list[Matrix] = [
        [step[size * i : size * (i + 1)] for i in range(size)] for step in steps
    ]
    whole = reduce(lambda before, step: product(step, before), slopes)
    whole = total = [[x if sign > 0 else -x for x in row] for row in whole]
    for left in reversed(range(order - 1)):
        total = [[x + 1 if i == j else x for j, x in enumerate(row)] for i, row in enumerate(total)]
        total = product(total, whole) if left else total
    (value,) = _determinant(size).bound(INTERVALS)(*(x for row in total for x in row))
    return continuous & ~value.holds_zero


@cache
def _determinant(size: int) -> Program:
    names = [[f"<{i},{j}>" for j in range(size)] for i in range(size)]
    whole = determinant([[symbol(name) for name in row] for row in names])
    return Program([whole], [name for row in names for name in row])
