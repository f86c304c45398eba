"""A map of the line in floating point, at many parameters at once. Nothing here is proved."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import InputError
from exactcycles.maps.model import Map

Array = NDArray[Any]


def doubles(integers: Sequence[int]) -> Array:
    try:
        return np.array([float(n) for n in integers or (0,)])
    except OverflowError:
        raise InputError(
            "Pictures are drawn in floating point, so write the map with shorter coefficients."
        ) from None


def horner(coefficients: Array, x: Any) -> Any:
    """The polynomial with these coefficients, by rising power along the first axis, at x."""
    value = coefficients[-1] + 0 * x if len(coefficients) == 1 else coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * x + coefficient
    return value


def coefficients_at(map: Map, t: Array) -> Array:
    """Row k holds the coefficient of x^k at each parameter; it is not finite at a pole."""
    with np.errstate(all="ignore"):
        return np.array(
            [horner(doubles(c.top), t) / horner(doubles(c.bottom), t) for c in map.coefficients]
        )


def derivative(coefficients: Array) -> Array:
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
