"""A map in floating point, at many parameters at once. Nothing here is proved."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import FLOATS, horner
from exactcycles.errors import InputError
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import guards, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.plots.cancellation import without_cancellation

Array = NDArray[Any]


class FloatingMap:
    """A map at these values of its parameters. Values and states are doubles or arrays of them."""

    def __init__(self, map: Map, parameters: Sequence[Any]) -> None:
        slopes = Program([f for row in map.jacobian for f in row], map.states, map.parameters)
        borders = Program(guards(*map.components), map.states, map.parameters)
        with np.errstate(all="ignore"):
            image = Program(without_cancellation(map), map.states, map.parameters)
            self._image = image.bound(FLOATS, parameters)
            self._slopes = slopes.bound(FLOATS, parameters)
            self._guards = borders.bound(FLOATS, parameters)
        self.moduli = moduli_over(map, FLOATS)
        self._constant = [not symbols_in(f) & {*map.states} for f in map.components]

    def image(self, state: Sequence[Any]) -> list[Any]:
        """The next state, with its angles reduced."""
        images = zip(self._image(*state), self._constant, strict=True)
        image = [x + 0 * state[0] if is_constant else x for x, is_constant in images]
        return [x % m if m else x for x, m in zip(image, self.moduli, strict=True)]

    def sides(self, state: Sequence[Any]) -> list[Any]:
        """For each guard of the map's cases, whether it is negative."""
        return [guard < 0 for guard in self._guards(*state)]

    def jacobian(self, state: Sequence[Any]) -> list[list[Any]]:
        """Its rows. An entry that is free of the states may be a single number."""
        entries, size = self._slopes(*state), len(state)
        return [entries[k : k + size] for k in range(0, size * size, size)]


def scattered(map: Map, count: int) -> Array:
    """Starting points where nothing says where the attractors are; a row for each state.

    Half crowd around 0, where the folds of most maps lie. The rest are alike in all their states,
    as the points of a slow population are: a quarter between 0 and 1, and a quarter of any size.
    """
    random, size = np.random.default_rng(0), len(map.states)
    shares = random.uniform(0, 1, (size, count))
    wide = 10 ** random.uniform(-2, 4, count) * random.choice([1, 1, -1], count)
    level = np.where(np.arange(count) % 4 == 1, shares[0], wide) * (1 + 0.1 * shares)
    starts = np.where(np.arange(count) % 2, level, 1.5 * (2 * shares - 1) ** 3)
    for k, modulus in enumerate(moduli_over(map, FLOATS)):
        if modulus or map.usual_box:
            low, high = np.array(map.usual_box[k] if map.usual_box else (0, modulus), float)
            starts[k] = low + (high - low) * shares[k]
    return np.asarray(starts)


def doubles(integers: Sequence[int]) -> Array:
    """A polynomial's integer coefficients in floating point, or InputError."""
    try:
        return np.array([float(n) for n in integers or (0,)])
    except OverflowError:
        raise InputError(
            "Pictures are drawn in floating point, so write the map with shorter coefficients."
        ) from None


def coefficients_at(map: Map, t: Array) -> Array:
    """Row k holds the coefficient of x^k at each parameter; it is not finite at a pole."""
    with np.errstate(all="ignore"):
        return np.array(
            [
                (0 * t + horner(doubles(c.top), t)) / horner(doubles(c.bottom), t)
                for c in map.coefficients
            ]
        )


def derivative(coefficients: Array) -> Array:
    """The coefficients of the derivative, by rising power along the first axis."""
    return np.array([k * row for k, row in enumerate(coefficients)][1:])


def exact_roots(poly: fmpz_poly) -> list[tuple[complex, int]]:
    """The roots with their multiplicities, rounded; real ones are exactly real."""
    with working_precision(53):
        roots: Any = poly.complex_roots()  # python-flint's stub omits the multiplicities
    return [(complex(root), count) for root, count in roots]


def roots_of_each(coefficients: Array) -> Array:
    """Row i holds the roots of the polynomial in column i, or nan if its degree drops."""
    degree, count = coefficients.shape[0] - 1, coefficients.shape[1]
    with np.errstate(all="ignore"):
        monic = (coefficients[:-1] / coefficients[-1]).T
    usable = np.isfinite(monic).all(axis=1)
    companion = np.zeros((count, degree, degree), dtype=monic.dtype)
    companion[:, 1:, :-1] = np.eye(degree - 1)
    companion[usable, :, -1] = -monic[usable]
    return np.where(usable[:, None], np.linalg.eigvals(companion), np.nan).astype(complex)
