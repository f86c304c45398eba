"""The bulbs of any map: the roots of P_n(t, lam), followed as lam goes round the unit circle."""

from collections.abc import Iterator

import numpy as np
from flint import acb, acb_poly, arb, fmpq_mpoly_ctx

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import horner
from exactcycles.errors import ComputationError
from exactcycles.exact.answer import exact_polynomial
from exactcycles.maps.model import Map
from exactcycles.plots.floating import Array
from exactcycles.plots.rims.outlines import ANGLES, FIRST_SAMPLE, SAMPLES, Outline, closed_curves
from exactcycles.records.polynomial import terms_of
from exactcycles.solving.aberth import Limbs, aberth

# Roots meet or run off to infinity on the circle itself. Just inside it they only come close,
# and the short steps that this forces are what make corners sharp.
_RADIUS = 1 - 1e-9
# A step is taken if each root ends this near its forecast, relative to the next root.
_SAFE_SHARE = 0.2
_SHORTEST_STEP = 2.0**-36
_MAX_ATTEMPTS = 20 * SAMPLES
_RESOLUTION = 1e-13

_RING = fmpq_mpoly_ctx.get(("t", "lam"), "lex")


def formula_outlines(
    map: Map, period: int, force: bool, jobs: int | None = None
) -> Iterator[Outline]:
    """The rims of one period, from its multiplier polynomial."""
    for factor in exact_polynomial(
        map, "multiplier", period, {"force": force, "jobs": jobs}
    ).factors:
        for part, _ in _RING.from_dict(dict(terms_of(factor.coefficients))).factor()[1]:
            degree, in_lam = (int(d) for d in part.degrees())
            # Without t a cycle's multiplier is constant; without lam the map degenerates.
            if degree and in_lam:
                # Evaluating an expanded polynomial near its roots cancels a few bits a degree.
                with working_precision(128 + 4 * degree):
                    rows = [[arb(part[i, k]) for i in range(degree + 1)] for k in range(in_lam + 1)]
                    angles, paths = _paths([acb_poly(row) for row in rows])
                yield from closed_curves(period, angles, paths)


def _at_sample(by_lam: list[acb_poly], sample: float) -> acb_poly:
    lam = acb(2 * sample / SAMPLES).exp_pi_i() * _RADIUS
    return acb_poly(horner(by_lam, lam))


def _paths(by_lam: list[acb_poly]) -> tuple[Array, Array]:
    """The angles visited, and a row of roots for each; a column follows one root."""
    here, step = float(FIRST_SAMPLE), 1 / 8
    try:
        first = np.array([complex(z) for z in _at_sample(by_lam, here).roots(tol=_RESOLUTION)])
    except ValueError:
        raise ComputationError("Could not separate the bulbs; use a lower --max-period.") from None
    samples, rows, velocity = [here], [first], 0 * first
    for _ in range(_MAX_ATTEMPTS):
        there = min(here + step, np.floor(here) + 1)
        forecast = rows[-1] + velocity * (there - here)
        roots = _roots_near(_at_sample(by_lam, there), forecast)
        if roots is None or (step > _SHORTEST_STEP and not _unmistakable(roots, forecast)):
            step /= 2
            continue
        velocity, here, step = (roots - rows[-1]) / (there - here), there, min(2 * step, 1)
        samples.append(here)
        rows.append(roots)
        if here == FIRST_SAMPLE + SAMPLES:
            return np.array(samples) % SAMPLES * ANGLES[1], np.array(rows)
    raise ComputationError("A bulb's rim was lost in floating point; use a lower --max-period.")


def _unmistakable(roots: Array, forecast: Array) -> bool:
    gaps = np.abs(roots[:, None] - roots)
    gaps.flat[:: len(roots) + 1] = 1 + np.abs(forecast)
    return bool((np.abs(roots - forecast) <= _SAFE_SHARE * gaps.min(axis=1) + _RESOLUTION).all())


def _roots_near(polynomial: acb_poly, guesses: Array) -> Array | None:
    """All the roots, from guesses near them. Only the polynomial's values need many digits."""
    slope, settled = polynomial.derivative(), np.zeros(len(guesses), bool)

    def correction(limbs: Limbs, rows: Array, small: Array) -> Array:
        points = map(acb, limbs[0][rows].tolist())
        steps = np.array([complex(polynomial(z) / slope(z)) for z in points])
        settled[rows] = np.abs(steps) <= small
        return steps

    def tolerance(spacing: Array, size: Array) -> Array:
        # Convergence is cubic, so a correction this small leaves nothing that a double can hold.
        return 1e-5 * spacing + _RESOLUTION * size

    with np.errstate(all="ignore"):
        limbs = aberth(guesses[None], np.arange(len(guesses)), correction, tolerance, 12)
    return limbs[0] if settled.all() else None
