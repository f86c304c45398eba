"""Where in a frame of the parameter plane a real cycle of each period is stable."""

from collections.abc import Sequence

import numpy as np

from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array, FloatingMap, scattered
from exactcycles.plots.options import Span
from exactcycles.plots.parameter_plane.floating_cycles import FloatingCycles

_TRANSIENT = 150
# A region this many pixels thin may attract no orbit, so it gets so many guesses, of more steps.
_THIN, _THIN_GUESSES, _GUESS_STEPS = 8, 1200, 14
# Points on each segment of a curve, so that no pixel on it is skipped.
_SEGMENT_POINTS = 12
# So many orbits at a time stay in the cache.
_BLOCK = 8000
_STEPS, _SOLVED = 7, 1e-6
# Each round of continuation tries the pixels this far off; the long strides save rounds.
_STRIDES = (1, 3, 9)
# Rounding must not make a neutral cycle stable.
_STABLE = 1 - 1e-9


def pixel_centres(across: Span, up: Span, shape: tuple[int, int]) -> Array:
    """The places (a, b) of a grid with this many rows and columns, row after row from below."""
    b, a = (
        low + (high - low) * (np.arange(count) + 0.5) / count
        for (low, high), count in zip((up, across), shape, strict=True)
    )
    return np.stack(np.meshgrid(a, b), axis=-1).reshape(-1, 2)


def stable_periods(
    model: Map,
    longest: int,
    across: Span,
    up: Span,
    shape: tuple[int, int],
    curves: Sequence[tuple[int, Array]] = (),
) -> Array:
    """For each pixel, the longest period up to `longest` of a stable real cycle found there, or 0.

    An orbit at each pixel finds the cycles, and so do guesses between close `curves`, which come
    with their periods. The cycles are then continued from pixel to pixel. So a region is filled to
    its edges, where orbits converge too slowly to show it.
    """
    places = np.ascontiguousarray(pixel_centres(across, up, shape).T)
    periods, chance = np.zeros(places.shape[1], int), np.random.default_rng(0)
    with np.errstate(all="ignore"):
        orbit = _late_orbits(model, places, longest)
        size = np.abs(orbit[0]).max(axis=0)
        # An orbit is a guess at a cycle if it returns nearly, and far better than it did before.
        near_enough = 0.05 * size + 1e-3
        for period in range(1, longest + 1):
            cycles, gap = (
                FloatingCycles(model, period),
                np.abs(orbit[period] - orbit[0]).max(axis=0),
            )
            pixels = np.flatnonzero(gap < near_enough)
            near_enough = np.where(gap <= 1e-6 * size, 0, np.minimum(near_enough, gap / 2))
            guesses = np.concatenate(orbit[:period].take(pixels, axis=2))
            crossed = _crossed([line for n, line in curves if n == period], across, up, shape)
            if len(thin := _between(crossed)):
                thin = chance.choice(thin, min(_THIN_GUESSES, 16 * len(thin)))
                tried = cycles.random(len(thin), chance)
                found = cycles.solved(places[:, thin], tried, None, _GUESS_STEPS, _SOLVED)
                pixels, guesses = np.append(pixels, thin), np.hstack([guesses, found])
            periods[_region(cycles, places, pixels, guesses, shape[1])] = period
    return periods.reshape(shape)


def _crossed(lines: Sequence[Array], across: Span, up: Span, shape: tuple[int, int]) -> Array:
    """Whether each pixel lies on one of the polylines."""
    segments = (np.linspace(line[:-1], line[1:], _SEGMENT_POINTS).reshape(-1, 2) for line in lines)
    a, b = np.concatenate([np.empty((0, 2)), *segments]).T
    return np.histogram2d(b, a, shape, (up, across))[0] > 0


def _between(crossed: Array) -> Array:
    """The other pixels that have a crossed one close by on both sides, or above and below."""

    def in_rows(grid: Array) -> Array:
        counts = np.pad(grid, ((0, 0), (_THIN + 1, _THIN))).cumsum(axis=1)
        has_one = counts[:, _THIN:] > counts[:, :-_THIN]
        return np.asarray(has_one[:, : -_THIN - 1] & has_one[:, _THIN + 1 :])

    return np.flatnonzero((in_rows(crossed) | in_rows(crossed.T).T) & ~crossed)


def _late_orbits(model: Map, places: Array, steps: int) -> Array:
    """By step and by state, an orbit at each place once its transient is over."""
    starts = scattered(model, places.shape[1])
    orbits = np.empty((steps + 1, *starts.shape))
    for block in (slice(k, k + _BLOCK) for k in range(0, places.shape[1], _BLOCK)):
        floating, state = FloatingMap(model, list(places[:, block])), list(starts[:, block])
        for step in range(-_TRANSIENT, steps + 1):
            state = floating.image(state)
            if step >= 0:
                orbits[step, :, block] = state
    return orbits


def _region(
    cycles: FloatingCycles, places: Array, pixels: Array, guesses: Array, width: int
) -> Array:
    """Whether each pixel is reached from these by stable cycles."""
    is_stable = np.zeros(places.shape[1], bool)
    moves = np.outer(_STRIDES, [-1, 1, -width, width]).reshape(-1, 1)
    while len(pixels):
        at = places.take(pixels, axis=1)
        solved = cycles.solved(at, guesses, None, _STEPS, _SOLVED)
        kept = np.flatnonzero(np.abs(cycles.eigenvalues(at, solved)).max(axis=0) < _STABLE)
        pixels, first = np.unique(pixels[kept], return_index=True)
        is_stable[pixels], sources = True, kept[first]
        beside = pixels + moves
        inside = (beside >= 0) & (beside < len(is_stable))
        inside &= np.abs(beside % width - pixels % width) <= max(_STRIDES)
        inside[inside] = ~is_stable[beside[inside]]
        pixels, first = np.unique(beside[inside], return_index=True)
        guesses = solved.take(sources[np.nonzero(inside)[1][first]], axis=1)
    return is_stable
