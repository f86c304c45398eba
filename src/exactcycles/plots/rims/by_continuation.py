"""The bulbs of a member of a family, by continuation from each bulb's centre."""

from collections.abc import Iterator
from functools import partial
from math import comb

import numpy as np

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError
from exactcycles.families.family import Family
from exactcycles.families.recognition import Member
from exactcycles.plots.floating import Array, doubles, roots_of_each
from exactcycles.plots.rims.outlines import (
    ANGLES,
    FIRST_SAMPLE,
    SAMPLES,
    Outline,
    closed_curves,
    matching,
)
from exactcycles.solving.continuation import follow

# Steps shrink towards the circle, because the cycle's points are singular at multiplier 1.
_RADII = (0.2, 0.4, 0.6, 0.75, 0.85, 0.92, 0.96, 0.98, 0.99)
_NEIGHBOURS = 5
_AT_INFINITY = 1e-10
# In the smallest bulbs one unit in the last place of the parameter moves the multiplier this far.
_MULTIPLIER_TOLERANCE = 0.02


def family_outlines(member: Member, period: int) -> Iterator[Outline]:
    """The rims of one period, in the map's own parameter."""
    for turns, rims in _family_rims(member.family, period):
        yield from _in_own_parameter(member.inner, period, turns, rims)


def _family_rims(family: Family, period: int) -> Iterator[tuple[int, Array]]:
    """Each kind of bulb, after the number of turns that the multiplier makes along its rim."""
    if family.odd and period == 1:
        yield 1, np.exp(1j * ANGLES)[None]  # the fixed point 0 has multiplier t
    yield 1, _rims(family, OrbitType(period)) * family.papers_scale
    if family.odd and period % 2 == 0:
        yield 2, _rims(family, OrbitType(period // 2, -1)) * family.papers_scale


def _rims(family: Family, cycles: OrbitType) -> Array:
    """One row for each centre and each conjugate: the paper's parameter at each of ANGLES."""
    critical, centres = family.centres(cycles)
    circle, equations_at = np.exp(1j * ANGLES[1:]), partial(family.path_equations, cycles)
    u = [v.astype(complex)[:, None] + 0 * circle for v in (critical, centres)]
    with np.errstate(all="ignore"):
        for inner, outer in zip((0, *_RADII), (*_RADII, 1), strict=True):
            u = follow(equations_at, u, outer * circle, 1, inner * circle)
        error = np.abs(equations_at(circle).residual(u)[1]).max()
    if not error < _MULTIPLIER_TOLERANCE:
        raise ComputationError("A bulb's rim was lost in floating point; use a lower --max-period.")
    rims = np.column_stack([_at_multiplier_one(u[1]), u[1]])
    mirrored = np.roll(rims[centres.imag != 0, ::-1], 1, axis=1).conj()
    return np.vstack([rims, mirrored])


def _at_multiplier_one(rims: Array) -> Array:
    """Newton's method fails where a bulb meets its parent, but the parameter is analytic there.

    So the cusp or point of contact is the polynomial interpolant of its neighbours on both sides.
    """
    m = _NEIGHBOURS
    weights = [(-1) ** (k + 1) * comb(2 * m, m - k) / comb(2 * m, m) for k in range(1, m + 1)]
    return np.asarray((rims[:, :m] + rims[:, : -m - 1 : -1]) @ np.array(weights))


def _in_own_parameter(ratio: Ratio, period: int, turns: int, rims: Array) -> Iterator[Outline]:
    """The curves on which ratio(t) runs along the rims."""
    if ratio.degree == 0:
        return
    top, bottom = (
        np.pad(side, (0, ratio.degree + 1 - len(side)))
        for side in (doubles(ratio.top), doubles(ratio.bottom))
    )
    samples = (FIRST_SAMPLE + np.arange(SAMPLES + 1)) % SAMPLES
    # A curve through t = infinity swerves to its stable side, and closes there at a great distance.
    inwards = 1j * (np.roll(rims, -1, axis=1) - np.roll(rims, 1, axis=1))
    infinite = np.abs(top[-1] - bottom[-1] * rims) < _AT_INFINITY * abs(bottom[-1])
    rims = np.where(infinite, rims + 1e-3 * inwards, rims)
    equations = top[:, None] - bottom[:, None] * rims[:, samples].ravel()
    paths = roots_of_each(equations).reshape(len(rims), SAMPLES + 1, ratio.degree)
    for k in range(1, SAMPLES + 1):
        # Going straight on keeps two curves apart where they touch, as at r = 1.
        expected = 2 * paths[:, k - 1] - paths[:, max(k - 2, 0)]
        paths[:, k] = np.take_along_axis(paths[:, k], matching(expected, paths[:, k]), axis=1)
    for path in paths:
        for curve in closed_curves(period, ANGLES[samples], path):
            yield Outline(period, turns * curve.angles % (2 * np.pi), curve.points)
