"""The parts of a bifurcation polynomial's curve that belong to real cycles."""

from collections.abc import Iterator

import numpy as np

from exactcycles.equations.conditions import eigenvalue, unit_product
from exactcycles.exact.symmetry import is_odd_map
from exactcycles.plots.floating import Array
from exactcycles.plots.options import Span
from exactcycles.plots.parameter_plane.floating_cycles import FloatingCycles
from exactcycles.plots.parameter_plane.tracing import polylines
from exactcycles.records.polynomial import Factor, Polynomial

_CONDITIONS = {
    "onset": eigenvalue(1),
    "bifurcation": eigenvalue(-1),
    "neimark-sacker": unit_product(),
}
_STEPS, _SOLVED = 24, 1e-9
# Rounds in which every line tries random cycles; in the others, cycles only spread to neighbours.
_RANDOM_ROUNDS, _ROUNDS = 4, 40
_TRIES_OF_A_LINE = 16
# A double eigenvalue is found to half the digits of a simple one.
_NEAR = 1e-3


def real_curves(
    cycles: FloatingCycles, polynomial: Polynomial, across: Span, up: Span
) -> list[Array]:
    """Polylines of the points (a, b) at which a real cycle meets the polynomial's condition.

    The onset of a doubled cycle is left out, being the bifurcation curve of its parent.
    """
    curves, period = [], polynomial.period
    for factor in polynomial.factors:
        if factor.role == "branch" and factor.parent_period != period:
            continue
        if not (lines := polylines(factor.coefficients, across, up)):
            continue
        one_decides = _is_real_throughout(cycles, polynomial.kind, factor)
        # The cycles are at infinity only where the leading parameter is 0, which is no factor.
        if one_decides and cycles.model.roles:
            curves += lines
            continue
        places = np.concatenate(lines)
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        spread = places / [across[1] - across[0], up[1] - up[0]]
        with np.errstate(all="ignore"):
            for is_real in _real_places(cycles, polynomial.kind, places, spread, owners):
                kept = [_bridged(is_real[owners == k]) for k in range(len(lines))]
                if (one_decides and is_real.any()) or all(map(np.all, kept)):
                    curves += lines
                    break
            else:
                curves += [run for pair in zip(lines, kept, strict=True) for run in _runs(*pair)]
    return curves


def _is_real_throughout(cycles: FloatingCycles, edge: str, factor: Factor) -> bool:
    """Whether this factor's cycles are all real, unless they are at a pole or at infinity.

    At a simple zero one cycle meets the condition, so it is its own conjugate. It is real, or else
    conjugation turns it by half its period. That needs an even period, and makes its Jacobian
    conj(M) M, for which det(1 + conj(M) M) never changes sign: such a cycle does not double.
    An odd map's cycle is counted with its mirror image, which may be its conjugate.
    """
    is_excluded = edge == "bifurcation" or (edge == "onset" and cycles.period % 2 == 1)
    return is_excluded and factor.multiplicity == 1 and not is_odd_map(cycles.model)


def _bridged(is_real: Array) -> Array:
    # A single point without a cycle is where the cycle passes a pole or meets a shorter one.
    return np.asarray(is_real | (np.append(is_real[1:], True) & np.append(True, is_real[:-1])))


def _runs(line: Array, kept: Array) -> Iterator[Array]:
    cuts = np.flatnonzero(np.diff(kept)) + 1
    for part, flags in zip(np.split(line, cuts), np.split(kept, cuts), strict=True):
        if flags[0] and len(part) > 1:
            yield part


def _real_places(
    cycles: FloatingCycles, edge: str, places: Array, spread: Array, owners: Array
) -> Iterator[Array]:
    """After each round of guesses, whether each place has been found to have a real cycle."""
    random = np.random.default_rng(cycles.period)
    found = np.full((len(places), cycles.period * len(cycles.model.states)), np.nan)
    tried: set[tuple[int, int]] = set()
    for round_ in range(_ROUNDS):
        is_open = np.isnan(found[:, 0])
        pairs = [pair for pair in _neighbours(is_open, spread, owners) if pair not in tried]
        tried.update(pairs)
        targets, sources = np.array(pairs, int).reshape(-1, 2).T
        guesses = found[sources]
        if round_ < _RANDOM_ROUNDS and is_open.any():
            tries = _TRIES_OF_A_LINE * cycles.period
            lines = (np.flatnonzero(is_open & (owners == k)) for k in np.unique(owners[is_open]))
            chosen = np.concatenate(
                [random.choice(line, min(tries, 8 * len(line))) for line in lines]
            )
            targets = np.concatenate([targets, chosen])
            guesses = np.concatenate([guesses, cycles.random(len(chosen), random).T])
        if not len(targets):
            break
        at = places[targets].T
        solved = cycles.solved(at, guesses.T, _CONDITIONS[edge], _STEPS, _SOLVED)
        fits = _meets(edge, cycles.eigenvalues(at, solved))
        found[targets[fits]] = solved.T[fits]
        yield ~np.isnan(found[:, 0])


def _neighbours(is_open: Array, spread: Array, owners: Array) -> Iterator[tuple[int, int]]:
    """Each open place with the solved ones on either side on its line, and the nearest of all."""
    solved = np.flatnonzero(~is_open)
    for place in np.flatnonzero(is_open) if len(solved) else ():
        after = int(np.searchsorted(solved, place))
        beside = [k for k in solved[max(after - 1, 0) : after + 1] if owners[k] == owners[place]]
        nearest = solved[np.abs(spread[solved] - spread[place]).sum(axis=1).argmin()]
        yield from ((int(place), int(source)) for source in {*beside, nearest})


def _meets(edge: str, eigenvalues: Array) -> Array:
    if edge == "neimark-sacker":
        # Two real eigenvalues with product 1 are a neutral saddle, where nothing happens.
        near = (np.abs(np.abs(eigenvalues) - 1) < _NEAR) & (eigenvalues.imag != 0)
    else:
        near = np.abs(eigenvalues - (1 if edge == "onset" else -1)) < _NEAR
    return np.asarray(near.any(axis=0))
