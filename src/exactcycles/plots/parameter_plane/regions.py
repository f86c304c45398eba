"""Where in a frame of the parameter plane a real cycle of each period is stable."""

import numpy as np

from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array, FloatingMap, scattered
from exactcycles.plots.options import Span
from exactcycles.plots.parameter_plane.floating_cycles import FloatingCycles

_SEEDS, _TRANSIENT = 12_000, 150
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
    model: Map, longest: int, across: Span, up: Span, shape: tuple[int, int]
) -> Array:
    """For each pixel, the longest period up to `longest` of a stable real cycle found there, or 0.

    Orbits at random pixels find the cycles, which are then continued from pixel to pixel. So a
    region is filled to its edges, where orbits converge too slowly to show it.
    """
    places, random = pixel_centres(across, up, shape), np.random.default_rng(0)
    seeds, periods = random.integers(len(places), size=_SEEDS), np.zeros(len(places), int)
    with np.errstate(all="ignore"):
        floating, state = FloatingMap(model, list(places[seeds].T)), list(scattered(model, _SEEDS))
        for _ in range(_TRANSIENT):
            state = floating.image(state)
        orbit = [np.array(state)]
        for _ in range(longest):
            orbit.append(np.array(state := floating.image(state)))
        settled = np.zeros(_SEEDS, bool)
        for period in range(1, longest + 1):
            gap, size = np.abs(orbit[period] - orbit[0]).max(axis=0), np.abs(orbit[0]).max(axis=0)
            near = np.isfinite(size) & (gap <= 0.05 * size + 1e-3) & ~settled
            # An orbit that has come to rest on a cycle is no guess at a longer one.
            settled |= gap <= 1e-6 * size
            guesses = np.concatenate(orbit[:period]).T[near]
            region = _region(FloatingCycles(model, period), places, seeds[near], guesses, shape[1])
            periods[region] = period
    return periods.reshape(shape)


def _region(
    cycles: FloatingCycles, places: Array, pixels: Array, guesses: Array, width: int
) -> Array:
    """Whether each pixel is reached from these by stable cycles."""
    is_stable = np.zeros(len(places), bool)
    moves = np.outer(_STRIDES, [-1, 1, -width, width]).reshape(-1, 1)
    while len(pixels):
        solved = cycles.solved(places[pixels], guesses, None, _STEPS, _SOLVED)
        kept = np.abs(cycles.eigenvalues(places[pixels], solved)).max(axis=1) < _STABLE
        pixels, first = np.unique(pixels[kept], return_index=True)
        is_stable[pixels], guesses = True, solved[kept][first]
        beside = pixels + moves
        inside = (beside >= 0) & (beside < len(places))
        inside &= np.abs(beside % width - pixels % width) <= max(_STRIDES)
        inside[inside] = ~is_stable[beside[inside]]
        pixels, first = np.unique(beside[inside], return_index=True)
        guesses = guesses[np.nonzero(inside)[1][first]]
    return is_stable
