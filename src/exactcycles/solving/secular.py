"""Guesses at all the roots of a polynomial whose coefficients are far beyond doubles.

With nodes b_i and weights w_i = F(b_i) / (lead * prod(b_i - b_j)), the roots of F are those of the
secular equation 1 + sum(w_i / (z - b_i)) = 0. Only the weights need high precision. Aberth's method
solves that equation as well as doubles allow, and its answers are the next nodes.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb, fmpz_poly
from numpy.typing import NDArray

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ProofError
from exactcycles.solving.aberth import ROUNDING, Limbs, aberth, blocks
from exactcycles.solving.complex_roots import Adaptive, Evaluator

_Array = NDArray[Any]

_SETTLED = 8 * ROUNDING
_ABERTH_STEPS = 60
_WEIGHT_BITS = 48
_REACH = 2


def guess_roots(
    poly: fmpz_poly, evaluator: Evaluator, progress: Callable[[float], None] = lambda done: None
) -> list[complex]:
    """Doubles near the roots of a square-free polynomial with F(0) != 0; ProofError if lost.

    >>> from exactcycles.solving.complex_roots import expanded
    >>> poly = fmpz_poly([-6, 11, -6, 1])
    >>> sorted(round(z.real, 9) for z in guess_roots(poly, expanded(poly)))
    [1.0, 2.0, 3.0]
    """
    degree, value = poly.degree(), Adaptive(evaluator.value)
    lead = poly.leading_coefficient()

    def log_monic(z: complex) -> complex:
        # A node that is exactly a root has no logarithm, and its neighbour's serves as well.
        with working_precision(256):
            near = (acb(z) + acb(0, 2.0**-100) * (z or 1)).mid()
        found = value(near, _WEIGHT_BITS, relative=True)
        with working_precision(64):
            # Of the midpoint, since the ball may lie across the cut of the logarithm.
            return complex((found / lead).mid().log())

    with np.errstate(all="ignore"):
        nodes = _circle(poly, log_monic)
        logs, moved = np.zeros(degree, complex), np.ones(degree, bool)
        for _ in range(40 + degree // 4):
            if not np.isfinite(nodes).all():
                break
            logs[moved] = [log_monic(complex(z)) for z in nodes[moved]]
            weights = logs - _log_products(nodes)
            unsettled = ~(weights.real <= np.log(_SETTLED * abs(nodes)))
            progress(1 - float(unsettled.mean()))
            if not unsettled.any():
                return [complex(z) for z in nodes - np.exp(weights)]
            following = _secular_roots(nodes, weights, np.flatnonzero(unsettled))
            nodes, moved = following, following != nodes
            if not moved.any():
                break
    raise ProofError("Floating point could not find the roots.")


def _circle(poly: fmpz_poly, log_monic: Callable[[complex], complex]) -> _Array:
    """Nodes around 0 or the roots' mean, at the geometric mean of the roots' distances."""
    degree = poly.degree()
    with working_precision(64):
        mean = complex(-acb(poly[degree - 1]) / (poly[degree] * degree))
    centres = [0j, mean] if math.isfinite(mean.real) else [0j]
    size, centre = min(((log_monic(z).real, z) for z in centres), key=lambda pair: pair[0])
    turns = (np.arange(degree) + 0.37) / degree
    return np.asarray(centre + np.exp(size / degree + 2j * np.pi * turns))


def _differences(points: _Array, others: _Array, rows: _Array, own: complex) -> _Array:
    table = points[rows, None] - others
    table[np.arange(len(rows)), rows] = own
    return np.asarray(table)


def _log_products(nodes: _Array) -> _Array:
    tables = (_differences(nodes, nodes, r, 1) for r in blocks(np.arange(len(nodes)), len(nodes)))
    return np.concatenate(
        [np.log(abs(t)).sum(axis=1) + 1j * np.angle((t / abs(t)).prod(axis=1)) for t in tables]
    )


def _secular_roots(nodes: _Array, log_weights: _Array, active: _Array) -> _Array:
    scale = max(float(log_weights.real.max()), 0)
    weights, one = np.exp(log_weights - scale), math.exp(-scale)
    # Poor nodes give the equation spurious roots far away, so no point may go far in one round.
    sizes, reach = abs(weights), _REACH * abs(nodes - nodes.mean()).max()

    def correction(limbs: Limbs, rows: _Array, small: _Array) -> _Array:
        # Each point's own pole is multiplied out, so that it may start on its node.
        poles, offset = (
            1 / _differences(limbs[0], nodes, rows, np.inf),
            limbs[0, rows] - nodes[rows],
        )
        rest = one + poles @ weights
        value = weights[rows] + offset * rest
        slope = rest - offset * ((poles * poles) @ weights) + value * poles.sum(axis=1)
        noise = _SETTLED * (sizes[rows] + abs(offset) * (one + abs(poles) @ sizes))
        return np.where((abs(value) > noise) & (abs(offset) < reach), value / slope, 0)

    limbs = aberth(nodes[None], active, correction, lambda _, size: ROUNDING * size, _ABERTH_STEPS)
    return np.asarray(limbs[0])
