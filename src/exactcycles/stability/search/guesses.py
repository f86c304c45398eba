"""Stable cycles guessed in floating point, where no search is needed or none has succeeded."""

from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import FLOATS
from exactcycles.cycles.region import Box
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.arcs import solved
from exactcycles.solving.linear import Matrix
from exactcycles.solving.newton import newton_step
from exactcycles.stability.branches.seeds import BITS, Seed, classified
from exactcycles.stability.search.target import End, Sought

_SAMPLES, _MOST_SEEDS = 3000, 48
_NEWTON_STEPS, _TURNS = 14, 30
# Just inside a window's doubling end. In the plane, the other eigenvalue may rule out much less.
_NEARLY_DOUBLING = -1 + 2.0**-9
_HUGE = Fraction(10**100)
_SETTLED, _APART = 1e-9, 1e-6


class CycleGuess(NamedTuple):
    """A cycle that seems to be stable, and of its exact period."""

    orbit_type: OrbitType
    point: list[float]
    at: float
    doubles: bool
    """Whether it seems about to double."""


def stable_guesses(
    model: Map, period: int, low: float, high: float, box: Box | None
) -> list[CycleGuess]:
    """Some stable cycles with parameters between `low` and `high`, which may be infinite.

    With a box, their points lie in it.
    """
    random = np.random.default_rng(0)
    sides = [[float(_clamped(end)) for end in side] for side in box or ()]

    def scattered() -> Any:
        """Mostly between 0 and 4, where formulas are usually meant."""
        powers = random.normal(0, random.choice([0.4, 0.4, 1.5], _SAMPLES))
        return random.choice([1, 1, -1], _SAMPLES) * 10**powers

    with np.errstate(all="ignore"):
        at = random.uniform(low, high, _SAMPLES) if np.isfinite(high - low) else scattered()
        at = np.where(np.arange(_SAMPLES) % 8, at, np.clip(scattered(), low, high))
        point = [scattered() / 2 for _ in model.states]
        point = [random.uniform(a, b, _SAMPLES) for a, b in sides] or point
        settled, _ = _iterated(model, point, at, _TURNS * period)
        # An orbit that escaped is tried where it began.
        point = list(np.where(np.abs(settled).max(0) < 1e6, settled, point))
        kind = OrbitType(period, wraps=_iterated(model, point, at, period)[1])
        steady = orbit_system(model, kind, at=[at])
        point, found = _solved(steady, point, sides, at)
        found += _solved(
            orbit_system(model, kind, eigenvalue(_NEARLY_DOUBLING)), [*point, at], sides
        )[1]
    return [guess for guess in found if low <= guess.at <= high]


def seed_from(model: Map, guess: CycleGuess) -> Seed | None:
    """The guessed cycle, if it is proved to be stable and of its period."""
    at = Fraction(guess.at)
    system = orbit_system(model, guess.orbit_type, at=[at], guard_bits=BITS)
    with suppress(ProofError), working_precision(2 * BITS):
        points = system.points(solved(system, list(map(arb, guess.point))))[:-1]
        return classified(model, [*(x for point in points for x in point), arb(guess.at)], at)
    return None


def guessed_seeds(model: Map, period: int, target: Sought) -> list[Seed]:
    """Stable cycles in the range and the box, spread over the range. Any may be missed."""
    low, high = (
        float(end if end in (-inf, inf) else _clamped(end)) for end in (target.low, target.high)
    )
    guesses = sorted(stable_guesses(model, period, low, high, target.box), key=lambda g: g.at)
    seeds = (seed_from(model, g) for g in guesses[:: len(guesses) // _MOST_SEEDS + 1])
    return [
        seed
        for seed in seeds
        if seed
        and target.low <= seed.parameter <= target.high
        and target.holds(seed.system, seed.u)
    ]


def _clamped(end: End) -> End:
    return max(-_HUGE, min(end, _HUGE))


def _iterated(model: Map, point: list[Any], at: Any, steps: int) -> tuple[list[Any], Any]:
    """The image after so many steps, and how often each step took off each angle's modulus."""
    step, moduli, wraps = model.program().bound(FLOATS, [at]), moduli_over(model, FLOATS), []
    for _ in range(steps):
        point = [x + 0 * at for x in step(*point)]
        if model.moduli:
            wraps.append([x // m if m else 0 * at for x, m in zip(point, moduli, strict=True)])
            point = [x - m * n for x, m, n in zip(point, moduli, wraps[-1], strict=True)]
    return point, tuple(wraps)


def _solved(
    system: OrbitSystem, u: list[Any], sides: Matrix, at: Any = None
) -> tuple[Any, list[CycleGuess]]:
    """Where Newton's method leads, and the stable cycles among that. Without `at`, u holds it."""
    kind, doubles = system.orbit_type, at is None
    for _ in range(_NEWTON_STEPS):
        before, u = u, newton_step(system, u)
    at = u[-1] if doubles else at
    points = np.array([[x + 0 * at for x in point] for point in system.points(u)])
    size = 1 + np.abs(points).max((0, 1))
    good = (np.abs(np.subtract(u, before)) < _SETTLED * (1 + np.abs(u))).all(0)
    for shorter in proper_divisors(kind.period):
        good &= np.abs(points[shorter] - points[0]).max(0) > _APART * size
    for k, (low, high) in enumerate(sides):
        good &= ((low <= points[:, k]) & (points[:, k] <= high)).all(0)
    matrices = np.array([[x + 0 * at for x in row] for row in system.monodromy(u)])
    places = np.flatnonzero(good & np.isfinite(size) & np.isfinite(matrices).all((0, 1)))
    radii = np.abs(np.linalg.eigvals(np.moveaxis(matrices, -1, 0)[places])).max(1)
    wraps = np.array(kind.wraps).reshape(-1, len(matrices), len(at))
    return u, [
        CycleGuess(
            OrbitType(kind.period, wraps=tuple(tuple(map(int, step)) for step in wraps[..., k])),
            points[0, :, k].tolist(),
            float(at[k]),
            doubles,
        )
        for k in places[radii < 1 - _SETTLED]
    ]
