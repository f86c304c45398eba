"""Stable cycles for a cascade to start from, guessed in floating point. Nothing here is a proof."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import FLOATS
from exactcycles.cycles.region import Box
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.linear import Matrix
from exactcycles.solving.newton import newton_step

_SAMPLES = 3000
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
    sides = [[float(max(-_HUGE, min(end, _HUGE))) for end in side] for side in box or ()]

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
