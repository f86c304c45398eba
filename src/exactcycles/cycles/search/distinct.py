"""From settled solutions to orbits of one exact type, each once.

A solution that is turned, or cut short, solves the same equations. If its box overlaps that of a
settled one, the narrower lies in the surroundings of the wider, so the two are equal.
"""

import numpy as np

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.cycles.search.problem import OrbitSearch


def _overlap(first: Interval, second: Interval) -> Array:
    return ((first.lo <= second.hi) & (second.lo <= first.hi)).all(axis=0)


def of_exact_type(search: OrbitSearch, solutions: Interval) -> Array:
    """Which solutions have neither a shorter period nor a shorter preperiod."""
    size, period = len(search.model.states), search.orbit_type.period
    start = size * search.orbit_type.preperiod
    cycle, exact = solutions[start : search.rows], np.ones(solutions.count, bool)
    for d in proper_divisors(period):
        exact &= ~_overlap(cycle, cycle[np.roll(np.arange(len(cycle)), size * d)])
    if start:
        # Both points go to the cycle's first, and the map is one to one around the earlier.
        exact &= ~_overlap(solutions[start - size : start], cycle[-size:])
    return exact


def first_of_each(search: OrbitSearch, solutions: Interval, settled: int) -> Array:
    """A mask that keeps one solution for each orbit, whatever point it starts from.

    Only the first so many are `settled`; the others are exact, and known to differ from each other.
    """
    size, states = len(search.model.states), solutions[: search.rows]
    turns = 1 if search.orbit_type.preperiod else search.orbit_type.period
    # Equal orbits have equal sums, so only neighbours in the order of the sums are compared.
    sums = Interval.of(np.zeros(solutions.count))
    for k, x in enumerate(states):
        sums += x * (states[k - size] * 0.37 + states[(k - 2 * size) % len(states)] * x * 0.11 + 1)
    order = np.argsort(sums.lo)
    ends = np.searchsorted(sums.lo[order], sums.hi[order], "right")
    turned = (np.arange(len(states))[:, None] + size * np.arange(turns)) % len(states)
    kept = np.ones(solutions.count, bool)
    for place in np.flatnonzero(ends > np.arange(len(ends)) + 1):
        if kept[order[place]]:
            others = order[place + 1 : ends[place]]
            others = others[np.minimum(others, order[place]) < settled]
            own = states[:, order[place]][turned][:, :, None]
            kept[others] &= ~_overlap(own, states[:, None, others]).any(axis=0)
    return kept
