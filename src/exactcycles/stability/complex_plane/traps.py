"""Discs that a return map sends into themselves, for all parameters in a disc.

By Schwarz's lemma such a disc holds one fixed point, which attracts all of it. So a chain of
parameter discs, each with a trap that holds the next one's cycle, lies in one hyperbolic component.
"""

from contextlib import suppress
from dataclasses import dataclass

from flint import acb, arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import critical_factors, eigenvalue, passes_through
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.solving.newton import IsolatedSolution, certify, converge, newton_step

# A chain may take so many links, and a short cycle more, up to so many steps of the map in all.
_TRIES, _LEAST_LINKS, _MOST_STEPS = 4, 300, 20_000


@dataclass(frozen=True)
class Trap:
    """For |d| <= `reach`, disc k lies around points[k] + drifts[k] d, at `parameter` + d."""

    parameter: acb
    reach: arb
    points: list[acb]
    drifts: list[acb]
    radii: list[arb]
    slopes: list[acb]

    def holds(self, k: int, z: acb, parameter: acb, room: arb | int = 0) -> bool:
        """Whether disc k holds everything within `room` of z, at a parameter within reach."""
        d = parameter - self.parameter
        away = abs(z - self.points[k] - self.drifts[k] * d)
        return bool(
            (parameter is self.parameter or abs(d) < self.reach) and away + room < self.radii[k]
        )


def _around(z: acb, radius: arb) -> acb:
    side = arb(0, radius.abs_upper())
    return z + acb(side, side)


def trap_around(model: Map, z: acb, c: acb, period: int, reach: arb, least: arb) -> Trap | None:
    """A trap for the attracting cycle near z, whose first radius is `least` or more."""
    evaluate, points, rows = model.program(1).bound(BALLS, [c]), [z.mid()], []
    for _ in range(period):
        rows.append(evaluate(points[-1]))
        points.append(rows[-1][0].mid())
    points[-1], multiplier, drifts = points[0], acb(1), [acb(0)]
    for _, slope, rate in rows:
        multiplier, drifts[0] = (multiplier * slope).mid(), (drifts[0] * slope + rate).mid()
    drifts[0] = (drifts[0] / (1 - multiplier)).mid()
    for _, slope, rate in rows:
        drifts.append((drifts[-1] * slope + rate).mid())
    drifts[-1], evaluate = drifts[0], model.program(1).bound(BALLS, [_around(c, reach)])
    radii = [least]
    for _ in range(_TRIES):
        gain = arb(1)
        for k, (image, *_) in enumerate(rows):
            # The mean value inequality, from the centre of the disc and of the parameters.
            _, slope, rate = evaluate(_around(points[k], abs(drifts[k]) * reach + radii[k]))
            lag = abs(image - points[k + 1]) + abs(slope * drifts[k] + rate - drifts[k + 1]) * reach
            radii.append((abs(slope) * radii[k] + lag).abs_upper())
            gain *= slope.abs_upper()
        if radii[-1] < radii[0]:
            return Trap(c, reach, points, drifts, radii, [slope for _, slope, _ in rows])
        if not gain < 1:
            break
        radii = [(1.5 * (radii[-1] - gain * radii[0]) / (1 - gain)).abs_upper()]
    return None


def centre_of(model: Map, z: acb, c: acb, period: int, guard: int) -> IsolatedSolution | None:
    """The superstable cycle in the component of the attracting one through z, if that is proved.

    The path is the one along which the multiplier falls straight to 0. It works at 2*guard bits.
    """
    orbit_type, tiny = OrbitType(period), arb(2) ** -guard
    to_zero = orbit_system(model, orbit_type, eigenvalue(0))
    tight, reach = trap_around(model, z, c, period, arb(0), tiny), None
    for _ in range(max(_LEAST_LINKS, _MOST_STEPS // period)):
        if tight is None or not tight.holds(0, z, tight.parameter):
            return None
        step = (newton_step(to_zero, [z.mid(), c.mid()])[1] - c).mid()
        step = step if step.is_finite() else acb(0)
        reach = (2 * abs(step) + tiny).abs_upper() if reach is None else reach
        # Of two traps with one centre, the larger holds the smaller, and so its cycle.
        if (trap := trap_around(model, z, c, period, reach, tiny)) is None:
            reach = (reach / 3).mid()
            continue
        if abs(step) < reach and (centre := _centre_in(model, trap, guard)):
            return centre
        if not abs(step) > 0:
            return None
        step *= (0.9 * reach / abs(step)).min(arb(1)).mid()
        c = (c + step).mid()
        system = orbit_system(model, orbit_type, at=[c], guard_bits=guard)
        try:
            (z,) = converge(system, [z + trap.drifts[0] * step], guard + 16)
        except ProofError:
            return None
        tight, reach = trap_around(model, z, c, period, arb(0), tiny), (1.5 * reach).mid()
        if tight is None or not trap.holds(0, z, c, tight.radii[0]):
            return None
    return None


def _centre_in(model: Map, trap: Trap, guard: int) -> IsolatedSolution | None:
    """A superstable cycle in a trap. The discs of a trap are traps themselves, for its cycle."""
    period = len(trap.slopes)
    k = min(range(period), key=lambda j: trap.slopes[j].abs_upper())
    for factor in critical_factors(model):
        system = orbit_system(model, OrbitType(period), passes_through(factor), guard_bits=guard)
        with suppress(ProofError):
            guess = converge(system, [trap.points[k], trap.parameter], guard)
            z, c = certify(system, guess, 3 * guard, guard)
            if trap.holds(k, z, c):
                return IsolatedSolution(system, [z, c])
    return None
