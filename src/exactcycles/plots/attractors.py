"""Orbits that have settled on the attractors, for a row of parameters at once."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array, coefficients_at, derivative, horner, roots_of_each
from exactcycles.plots.options import LARGEST

_HENON_STARTS = 16
_REAL_ENOUGH = 1e-9
# The logarithm of a superstable orbit's slope must stay finite.
_TINY = 1e-300


class Swarm(Protocol):
    """Bounded orbits; orbit i is at x[i] and belongs to the parameter with index owner[i]."""

    owner: Array
    x: Array

    def step(self) -> None: ...

    def stretch(self) -> Array:
        """The logarithm of the growth of a tangent vector in the coming step."""


@dataclass
class _CriticalOrbits:
    owner: Array
    x: Array
    coefficients: Array
    slopes: Array

    def step(self) -> None:
        self.x = horner(self.coefficients, self.x)

    def stretch(self) -> Array:
        return np.asarray(np.log(np.abs(horner(self.slopes, self.x)) + _TINY))


@dataclass
class _HenonOrbits:
    owner: Array
    x: Array
    y: Array
    a: Array
    b: Array
    tangent: Array

    def step(self) -> None:
        self.x, self.y = 1 + self.y - self.a * self.x * self.x, self.b * self.x

    def stretch(self) -> Array:
        dx, dy = self.tangent
        image = np.array([dy - 2 * self.a * self.x * dx, self.b * dx])
        length = np.sqrt(image[0] ** 2 + image[1] ** 2) + _TINY
        self.tangent = image / length
        return np.asarray(np.log(length))


def settled(map: Map, t: Array, steps: int) -> Swarm:
    """The orbits that are still bounded, and real, after `steps` steps."""
    with np.errstate(all="ignore"):
        return _settle_henon(map, t, steps) if map.is_henon else _settle_critical(map, t, steps)


def _settle_critical(map: Map, t: Array, steps: int) -> Swarm:
    # Every attracting cycle attracts a critical point, but not always a real one (Fatou).
    coefficients = coefficients_at(map, t)
    starts = roots_of_each(derivative(coefficients))
    repeated = np.triu(starts[:, :, None] == starts[:, None, :], 1).any(axis=2)
    owner, which = np.nonzero((starts.imag >= 0) & ~repeated)
    z = starts[owner, which]
    # Most orbits that escape do so early, and are not carried further.
    for share in (8, steps // 20, steps):
        own = coefficients[:, owner]
        z = z if z.imag.any() else z.real
        for _ in range(share):
            z = horner(own, z)
        bounded = np.abs(z) < LARGEST
        owner, z = owner[bounded], z[bounded]
    real = np.abs(z.imag) <= _REAL_ENOUGH * np.abs(starts[owner]).max(axis=1)
    own = coefficients[:, owner[real]]
    return _CriticalOrbits(owner[real], z[real].real, own, derivative(own))


def _henon_parameters(map: Map, t: Array) -> tuple[Array, Array]:
    ((name, value),) = map.fixed
    fixed = np.full_like(t, float(value))
    if name == "a":
        return fixed, t
    return (t / 4 if map.parameters == ("A",) else t), fixed


def _settle_henon(map: Map, t: Array, steps: int) -> Swarm:
    # There is no critical point to follow. Stable cycles pass near the fold at x = 0, so the
    # starts crowd there; they differ from one parameter to the next, to meet small basins.
    owner = np.repeat(np.arange(len(t)), _HENON_STARTS)
    a, b = (values[owner] for values in _henon_parameters(map, t))
    across, up = np.random.default_rng(0).uniform(-1, 1, (2, len(owner)))
    orbits = _HenonOrbits(owner, 1.5 * across**3, 1.5 * b * up, a, b, np.ones((2, len(owner))))
    for share in (steps // 20, steps):
        for _ in range(share):
            orbits.step()
        kept = np.abs(orbits.x) < LARGEST
        orbits = _HenonOrbits(*(part[..., kept] for part in vars(orbits).values()))
    return orbits
