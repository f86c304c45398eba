"""The stable cycle at a parameter in a window that was found by its kneading word."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import cast

from flint import arb, arb_poly, fmpq, fmpq_poly

from exactcycles.arithmetic.balls import accuracy, magnitude, working_precision
from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.arithmetic.reals import Exact, gap_bits
from exactcycles.cycles.finding import real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import proved_cycle
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, ProofError
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Matrix, Vector, certify, converge, newton_step
from exactcycles.solving.real_roots import evaluate
from exactcycles.stability.spans import Span

# Up to this period, balls may simply be given the bits that they lose along the cycle.
_SHORT = 64


@dataclass(frozen=True)
class _ClosedOrbit:
    """f^period(x) = x for a polynomial, which FLINT evaluates far faster than a formula."""

    f: fmpq_poly
    period: int
    guard_bits: int

    def orbit(self, x: arb) -> list[arb]:
        step, points = arb_poly(self.f), [x]
        for _ in range(self.period):
            points.append(step(points[-1]))
        return points

    def residual(self, u: Vector) -> Vector:
        return [self.orbit(u[0])[-1] - u[0]]

    def jacobian(self, u: Vector) -> Matrix:
        return [[prod(map(arb_poly(self.f.derivative()), self.orbit(u[0])[:-1])) - 1]]


def _critical_points(f: fmpq_poly) -> list[arb]:
    centre: fmpq = -f[f.degree() - 1] / (f.degree() * f[f.degree()])
    if f.degree() == 2:
        return [arb(centre)]
    offset = arb(-f.derivative()(centre) / (3 * f[3])).sqrt()
    return [centre + offset, centre - offset]


def point_of(model: Map, span: Span, at: Fraction, bits: int) -> arb:
    """A ball of radius below 2^-bits around one point of the window's cycle at `at`."""
    if 1 < span.period <= _SHORT:
        here = to_fmpq(at)
        f = fmpq_poly([evaluate(ratio, here) for ratio in model.coefficients])
        system = _ClosedOrbit(f, span.period, 6 * span.period + 32)
        with suppress(ProofError), working_precision(precision := bits + 3 * system.guard_bits):
            goal = bits + system.guard_bits
            guess = converge(system, _critical_points(f)[:1], goal)
            found = certify(system, guess, precision, goal)
            if abs(system.jacobian(found)[0][0] + 1) < 1 and accuracy(found[0]) >= bits:
                return cast(arb, found[0])
    return cast(arb, attractors(model, span, at)[0].points(bits)[0][0])


def attractors(model: Map, span: Span, at: Fraction) -> list[Cycle]:
    """The window's cycle, and its mirror image, by Newton's method from the critical points.

    No other cycle attracts at that parameter, so one that is proved stable is the window's.
    """
    instance, here = Instance(model, at), Exact(at)
    if span.period == 1:
        found = real_cycles(instance, 1, stable_only=True).cycles
        return [cycle for cycle in found if cycle.stability == "stable"]
    assert instance.form
    f, orbit_type, cycles = instance.form.f.real, OrbitType(span.period), []
    nearness = max(gap_bits(span.ends[0], here), gap_bits(here, span.ends[1]))
    guard = 4 * (nearness + span.period.bit_length() + abs(instance.form.radius_bits())) + 96
    system = instance.system(orbit_type, guard_bits=guard)
    with working_precision(2 * guard):
        for start in _critical_points(f)[: 1 if span.symmetric else 2]:
            x = start.mid()
            for _ in range(guard):
                x, before = newton_step(system, [x])[0].mid(), x
                if magnitude((x - before).abs_upper()) < -guard:
                    break
            cycles.append(proved_cycle(instance, [x], orbit_type, guard))
    if any(cycle.stability != "stable" for cycle in cycles):
        raise ComputationError("The stable cycle of a window could not be found.")
    return cycles
