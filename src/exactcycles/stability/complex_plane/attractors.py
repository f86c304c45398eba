"""The attracting cycles of a rational map at a complex parameter.

Each attracts a critical point (Fatou). So for a polynomial none is missing once every critical
orbit is proved to escape, or to fall into a trap of a known cycle. Otherwise all cycles are listed,
as far as that is affordable.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from flint import acb, arb

from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial, complex_ball
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import bits_for, rounded
from exactcycles.cycles.finding import complex_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import growth_bits, proved_cycle
from exactcycles.cycles.proved.cycle import Cycle, same_points
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, InputError, ProofError
from exactcycles.records.reports import ComplexDecimal
from exactcycles.solving.newton import converge
from exactcycles.stability.complex_plane.traps import centre_of, trap_around
from exactcycles.stability.locating import Attractors
from exactcycles.stability.request import Request

# A critical orbit is looked at after these numbers of steps, and followed in balls up to the third.
_STEPS = (64, 512, 4096, 32768)
_RETURNS, _LISTED_POINTS = 6, 256
_FAR = 2.0**200


def locate_complex(request: Request, instance: Instance, max_period: int) -> Attractors:
    """The attracting cycles up to a period, and the centre of the shortest one's component."""
    if request.box:
        raise InputError("A box holds real cycles only; leave it out at a complex parameter.")
    found, bits = Attractors(), 96 + 2 * instance.height_bits
    for z in _critical_points(instance, bits):
        if (cycle := _attractor_of(instance, z, max_period, bits)) and _is_new(cycle, found, bits):
            found.cycles.append(cycle)
    found.no_others = _every_critical_orbit_is_known(instance, found.cycles)
    if not found.no_others:
        _list_short_ones(request, instance, max_period, found)
    elif not found.cycles:
        found.notes.append("Every critical orbit escapes to infinity, so no cycle at all attracts.")
    if found.cycles:
        cycle = min(found.cycles, key=lambda each: each.period)
        found.centre = _centre(instance, cycle, request.effort.digits)
        found.notes += ["No centre was found in this component."] * (found.centre is None)
    return found


def _critical_points(instance: Instance, bits: int) -> list[acb]:
    """Balls around every finite one, and perhaps some other points."""
    f = instance.map.rational_components[0]
    slope = f.top.derivative(0) * f.bottom - f.top * f.bottom.derivative(0)
    poly = GaussianPolynomial.at(slope, instance.complex_value)
    with working_precision(bits):
        roots: Any = poly.over_rationals().numer().complex_roots() if poly.degree > 0 else []
        return [z for z, _ in roots if acb(poly.balls()(z)).contains(0)]


def _orbit(instance: Instance, z: acb, exactly: bool = False) -> Iterator[acb]:
    assert instance.complex_value
    evaluate = instance.map.program().bound(BALLS, [complex_ball(instance.complex_value)])
    while abs(z) < _FAR:
        yield z
        (z,) = evaluate(z if exactly else z.mid())


def _attractor_of(instance: Instance, start: acb, max_period: int, bits: int) -> Cycle | None:
    """Newton's method is tried at the closest returns of the orbit."""
    with working_precision(bits):
        orbit, done = _orbit(instance, start), 0
        for steps in (*_STEPS, *[8 * max_period] * (8 * max_period > _STEPS[-1])):
            longest = min(max_period, steps // 2)
            points = [z for _, z in zip(range(steps - done), orbit, strict=False)][-longest - 1 :]
            done, returns, least = steps, list[int](), arb("inf")
            for period, z in enumerate(points[1:], 1):
                if (distance := abs(z - points[0]).mid()) < 0.7 * least:
                    returns, least = [*returns, period], distance
            for period in returns[-_RETURNS:]:
                with suppress(ProofError):
                    if cycle := _attracting(instance, points[:period]):
                        return cycle
    return None


def _guard(instance: Instance, points: list[acb]) -> int:
    return 3 * growth_bits(instance, [[z] for z in points]) + 2 * instance.height_bits + 96


def _attracting(instance: Instance, points: list[acb]) -> Cycle | None:
    orbit_type = OrbitType(len(points))
    every = instance.system(orbit_type, every_point=True)
    # Only an orbit that nearly shrinks its neighbours is worth a proof.
    if not abs(every.monodromy([z.mid() for z in points])[0][0]) < 2:
        return None
    guard = _guard(instance, points)
    first = converge(instance.system(orbit_type, guard_bits=guard), points[:1], guard)
    cycle = proved_cycle(instance, first, orbit_type, guard)
    return cycle if cycle.stability == "stable" else None


def _is_new(cycle: Cycle, found: Attractors, bits: int) -> bool:
    first = cycle.points(bits)[0]
    return not any(same_points(first, point) for old in found.cycles for point in old.points(bits))


def _every_critical_orbit_is_known(instance: Instance, cycles: list[Cycle]) -> bool:
    if instance.form is None or instance.form.degree < 2:
        # A rational map of degree d has 2d - 2 critical points.
        return len(cycles) == 2 * instance.degree - 2 > 0
    assert instance.complex_value
    model, traps = instance.map, []
    with working_precision(bits := 128 + 2 * instance.height_bits):
        c = complex_ball(instance.complex_value)
        for cycle in cycles:
            z, sizes = cycle.points(bits)[0][0], (arb(4) ** -k for k in range(1, bits // 4))
            tried = (trap_around(model, z, c, cycle.period, arb(0), size) for size in sizes)
            traps += [trap for trap in [next(filter(None, tried), None)] if trap]
    if len(_critical_points(instance, bits)) == len(cycles):
        return True
    escape = arb(2) ** instance.form.radius_bits()

    def is_known(z: acb) -> bool:
        inside = (abs(z - trap.points[0]) < trap.radii[0] for trap in traps)
        return bool(abs(z) > escape) or any(inside)

    with working_precision(bits := bits + 2 * _STEPS[2]):
        orbits = (_orbit(instance, z, True) for z in _critical_points(instance, bits))
        return all(
            any(is_known(z) for z, _ in zip(o, range(_STEPS[2]), strict=False)) for o in orbits
        )


def _list_short_ones(
    request: Request, instance: Instance, max_period: int, found: Attractors
) -> None:
    period = 1
    with suppress(ComputationError):
        while period <= max_period and (period == 1 or instance.degree**period <= _LISTED_POINTS):
            if period > 1 and instance.degree < 2:
                return
            cycles = complex_cycles(instance, period, effort=request.effort).cycles
            if "undecided" in (kinds := {cycle.stability for cycle in cycles}):
                break
            others = [cycle for cycle in found.cycles if cycle.period != period]
            found.cycles = [*others, *(cycle for cycle in cycles if cycle.stability == "stable")]
            found.notes += [f"A cycle of period {period} is neutral here."] * ("neutral" in kinds)
            period += 1
    if period <= max_period:
        found.complete = False
        found.notes.append(f"Left open: other attracting cycles of period {period} or more.")


def _centre(instance: Instance, cycle: Cycle, digits: int) -> ComplexDecimal | None:
    assert instance.complex_value
    guard = _guard(instance, [acb(z) for (z,) in cycle.points(64)])
    with working_precision(2 * guard + 64):
        z, c = acb(cycle.points(2 * guard)[0][0]), complex_ball(instance.complex_value)
        root = centre_of(instance.model, z, c, cycle.period, guard)
    if root is None:
        return None
    centre = root.balls(bits_for(digits))[1]
    return ComplexDecimal(rounded(centre.real, digits), rounded(centre.imag, digits))
