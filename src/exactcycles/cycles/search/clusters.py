"""The boxes that doubles could not decide, in clusters; and words for those that stay open."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.solving.pruning.driver import hull_of
from exactcycles.solving.pruning.krawczyk import inflated

# A cluster grows by so many steps at most, each over a gap of this relative size.
_MOST_STEPS, _NEAR = 32, 2.0**-10
_NAMED = 3
WIDEST = _MOST_STEPS * _NEAR
"""A wider cluster is not of one orbit."""


def neighbours(box: Interval, others: Interval) -> Array:
    """Which of the others lie close to one box."""
    around = inflated(box + Interval(-_NEAR, _NEAR), 0, _NEAR)
    return ~around.meet(others).is_empty.any(axis=0)


def cluster_hulls(boxes: Interval, most: int) -> Iterator[Interval]:
    """Hulls of boxes that lie close together, each as a batch of one; the last takes the rest."""
    for number in range(1, most + 1):
        if not boxes.count:
            return
        near = np.arange(boxes.count) < (1 if number < most else boxes.count)
        for _ in range(_MOST_STEPS):
            before, near = near, near | neighbours(hull_of(boxes.where(near)), boxes)
            if (before == near).all():
                break
        yield hull_of(boxes.where(near))
        boxes = boxes.where(~near)


def left_open(search: OrbitSearch, boxes: Interval, exhausted: bool) -> str:
    """A sentence on where orbits may be missing, and why."""

    def place(box: Interval) -> str:
        ends = zip(search.model.states, box.lo[:, 0], box.hi[:, 0], strict=False)
        # An angle is searched from a little below 0, which means a little below a whole turn.
        moduli = search.model.moduli or [None] * len(search.model.states)
        return " and ".join(
            f"{_short(low, ROUND_FLOOR)} <= {name} <= {_short(high, ROUND_CEILING)}"
            + " (as an angle)" * bool(modulus is not None and low < 0)
            for (name, low, high), modulus in zip(ends, moduli, strict=True)
        )

    places = list(cluster_hulls(boxes[: len(search.model.states)], _NAMED + 1))
    if len(places) > _NAMED:
        places = [hull_of(boxes)]
    cause = (
        "The budget ran out there, as it does where periodic points fill a curve or pile up; "
        "--box can leave that part out"
        if exhausted
        else "There cycles collide or nearly so, or meet a corner, a pole or the edge of the domain"
    )
    return f"Left open: orbits with a point at {', or at '.join(map(place, places))}. {cause}."


def _short(value: float, rounding: str) -> str:
    """Six digits and at most 15 decimals, rounded outwards."""
    return f"{float(Context(6, rounding, -10).create_decimal_from_float(float(value))) + 0.0:.6g}"
