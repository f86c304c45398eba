"""The range of parameters that a bifurcation diagram shows when none is given."""

import numpy as np
from flint import fmpz_poly
from numpy.lib.stride_tricks import sliding_window_view

from exactcycles.errors import InputError
from exactcycles.exact.answer import exact_polynomial
from exactcycles.families.recognition import member_of
from exactcycles.maps.model import Map
from exactcycles.plots.diagrams.attractors import settled
from exactcycles.plots.floating import Array, exact_roots
from exactcycles.plots.options import LARGEST, Span
from exactcycles.records.polynomial import Kind

_SAMPLES = 600
_TRANSIENT, _WATCHED = 600, 32
# Around a landmark, in units of the distance to its neighbour. For R - x^2, 2 would do.
_REACH = 6
# The share of the range that is added to show the fixed point from which it all starts.
_LEAD_IN = 0.2
# Where a map has no exact landmarks, a diagram ends at this multiple of its first bifurcation.
_GROWTH = 2
_LASTING = 4


def interesting_span(map: Map) -> Span:
    """The longest stretch with an attractor other than a fixed point, and a lead-in.

    Of stretches that are about as long, it takes the last: r = 3 to 4, not r = -2 to -1.
    """
    if map.usual_range and member_of(map) is None:
        return float(map.usual_range[0]), float(map.usual_range[1])
    t = _search_grid(map) if map.is_classical else _around_first_motion(map)
    bounded, moving = _classify(map, t)
    stretches = _stretches(t, moving) or _stretches(t, bounded)
    if not stretches:
        raise InputError("Found no bounded real orbit of this map; give a range with --between.")
    longest = max(high - low for low, high in stretches)
    low, high = [(low, high) for low, high in stretches if high - low > 0.9 * longest][-1]
    t = np.linspace(low - _LEAD_IN * (high - low), high + _LEAD_IN * (high - low), _SAMPLES)
    occupied = np.flatnonzero(_classify(map, t)[0])
    if len(occupied) < 2:
        return low, high
    return float(t[max(occupied[0] - 1, 0)]), float(t[min(occupied[-1] + 1, _SAMPLES - 1)])


def _around_first_motion(map: Map) -> Array:
    """Parameters around the smallest one, positive if possible, at which a rest state gives way."""
    for sign in (1, -1):
        t = sign * np.geomspace(1e-3, 1e4, _SAMPLES)
        bounded, moving = _classify(map, t)
        # Where a rest state is nearly neutral, orbits are still on the move, but only just there.
        lasting = sliding_window_view(moving[1:], _LASTING).all(axis=1)
        if len(changes := np.flatnonzero((bounded & ~moving)[:-_LASTING] & lasting)):
            return np.sort(t[changes[0]] * np.linspace(0.5, _GROWTH, _SAMPLES))
    raise InputError("Found no parameter at which orbits start to move; give one with --between.")


def _landmarks(map: Map) -> Array:
    """The real parts of the parameters at which a fixed point has multiplier 1, 0 or -1."""
    kinds: tuple[Kind, ...] = ("onset", "superstable", "bifurcation")
    polynomials = [exact_polynomial(map, kind, 1, {}) for kind in kinds]
    return np.unique(
        [
            root.real
            for polynomial in polynomials
            for factor in polynomial.factors
            for root, _ in exact_roots(fmpz_poly(list(factor.coefficients)))
            if abs(root) < LARGEST
        ]
    )


def _search_grid(map: Map) -> Array:
    """Parameters around each landmark, so that neither the scale nor the place is assumed."""
    marks = _landmarks(map)
    # The irrational shift keeps the grid off poles and off parameters like r = 4.
    offsets = _REACH * (np.linspace(-1, 1, _SAMPLES) + np.pi * 1e-4)
    if len(marks) < 2:
        return np.asarray(marks.sum() + offsets)
    gaps = np.diff(marks)
    nearest = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, np.inf))
    near = marks[:, None] + nearest[:, None] * offsets[:: 1 + len(marks) // 8]
    return np.unique(np.append(near, marks.mean() + np.ptp(marks) * offsets))


def _classify(map: Map, t: Array) -> tuple[Array, Array]:
    """At which parameters some orbit is bounded, and at which one is not at rest."""
    swarm = settled(map, t, _TRANSIENT)
    before, rise, fall = swarm.x, 0 * swarm.x, 0 * swarm.x
    with np.errstate(all="ignore"):
        for _ in range(_WATCHED):
            last = swarm.x
            swarm.step()
            rise, fall = np.maximum(rise, swarm.x - last), np.maximum(fall, last - swarm.x)
        size = np.quantile(np.abs(before), 0.9) if len(before) else 0
        # Without landmarks the parameters span many scales, and so may the orbits.
        size = size if map.is_classical else np.abs(before) + 1e-3
        # An orbit that only drifts one way is on its way to a fixed point, or to infinity.
        moves = np.minimum(rise, fall) > 1e-3 * size
    indices = np.arange(len(t))
    return np.isin(indices, swarm.owner), np.isin(indices, swarm.owner[moves])


def _stretches(t: Array, holds: Array) -> list[Span]:
    """The ranges over which `holds` is true, but for gaps of a sample or two."""
    indices = np.flatnonzero(holds)
    runs = np.split(indices, np.flatnonzero(np.diff(indices) > 3) + 1)
    return [(float(t[run[0]]), float(t[run[-1]])) for run in runs if len(run) > 1]
