"""From proved cycles to their records."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from operator import itemgetter
from typing import Any

from flint import arb

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import bits_for, rounded
from exactcycles.cycles.proved.cycle import Cycle, same_points
from exactcycles.cycles.proved.rational_points import Fractions, rational_points
from exactcycles.errors import ComputationError
from exactcycles.maps.structure import moduli_over
from exactcycles.records.reports import ComplexDecimal, Orbit, Point, Value
from exactcycles.running.progress import Progress, silent

# Beyond the digits shown, and as long as the parameter: enough to tell cycles apart.
_MATCHING_BITS = 32
# In a longer listing, no more digits are computed only to look for rational points.
_FEW = 64


def orbit_records(
    cycles: Sequence[Cycle], digits: int, progress: Progress = silent
) -> tuple[Orbit, ...]:
    """The real cycles first, each starting at its lowest point, in order of that point."""
    records = []
    for cycle in cycles:
        records.append(orbit_record(cycle, digits, len(cycles) <= _FEW))
        if len(records) % 256 == 0:
            progress("digits", len(records) / len(cycles))
    return tuple(sorted(records, key=lambda orbit: (not orbit.real, *map(_size, orbit.points))))


def preperiodic_records(
    landing: Sequence[Cycle], cycles: Sequence[Cycle], complete: bool, digits: int
) -> tuple[Orbit, ...]:
    """For each cycle, a record of the first points of the orbits that land on it.

    Unless the cycles are `complete`, an orbit that lands on none of them is left out.
    """
    records, groups = [], defaultdict(list)
    bits = bits_for(digits) + _MATCHING_BITS + (cycles[0].instance.height_bits if cycles else 0)
    with working_precision(bits):
        known = [(p[0].real.mid(), p, cycle) for cycle in cycles for p in cycle.points(bits)]
    known.sort(key=itemgetter(0))
    for orbit in landing:
        point = orbit.points(bits)[-1]
        with working_precision(2 * bits):
            reach = point[0].real + arb(0, (1, 1 - bits))
            first = bisect_left(known, reach.lower(), key=itemgetter(0))
            last = bisect_right(known, reach.upper(), key=itemgetter(0))
        near = list({cycle for _, own, cycle in known[first:last] if same_points(own, point)})
        if len(near) == 1:
            # Now, since digits are computed in batches of which only the last few are kept.
            rational = rational_points(orbit, len(landing) <= _FEW)
            groups[near[0]].append((shown_points(orbit, digits)[0], orbit.real, rational))
        elif complete:
            raise ComputationError("The cycle that a point lands on could not be recognised.")
    for cycle in filter(groups.__contains__, cycles):
        firsts, reals, exacts = zip(*sorted(groups[cycle], key=lambda o: _size(o[0])), strict=True)
        own = orbit_record(cycle, digits, len(cycles) <= _FEW)
        exact: Any = partial(_exact_firsts, exacts) if all(exacts) else None
        records.append(replace(own, points=firsts, cycle=own.points, real=all(reals), exact=exact))
    return tuple(sorted(records, key=lambda o: (not o.real, _size((o.cycle or o.points)[0]))))


def _exact_firsts(orbits: Sequence[Callable[[], Fractions | None]]) -> tuple[Any, ...] | None:
    firsts = [points[0] for orbit in orbits if (points := orbit())]
    return tuple(map(_point, firsts)) if len(firsts) == len(orbits) else None


def _exact_from(orbit: Callable[[], Fractions | None], first: int) -> tuple[Any, ...] | None:
    points = orbit()
    return tuple(map(_point, points[first:] + points[:first])) if points else None


def orbit_record(cycle: Cycle, digits: int, thorough: bool = True) -> Orbit:
    """One cycle, starting at its lowest point."""
    points, multiplier = shown_points(cycle, digits), None
    keys: list[Any] = points if cycle.real else list(map(_size, points))
    first = keys.index(min(keys))
    if cycle.has_multiplier:
        balls = cycle.eigenvalues(bits_for(digits))
        with working_precision(64):
            values = [_value(z, cycle.real and z.imag.contains(0), digits) for z in balls]
            sizes = [(-float(abs(z)), -float(z.imag), -float(z.real)) for z in balls]
        multiplier = _point([values[k] for k in sorted(range(len(balls)), key=sizes.__getitem__)])
    rational = rational_points(cycle, thorough)
    exact: Any = rational and partial(_exact_from, rational, first)
    return Orbit(
        period=cycle.period,
        points=(*points[first:], *points[:first]),
        multiplier=multiplier,
        stability=cycle.stability,
        real=cycle.real,
        multiplicity=cycle.multiplicity,
        exact=exact,
    )


def shown_points(cycle: Cycle, digits: int) -> list[Point]:
    """The points to `digits` decimals, with angles counted from 0."""
    bits, moduli = bits_for(digits), cycle.instance.map.moduli
    points = cycle.points(bits)
    if moduli:
        with working_precision(2 * bits + cycle.instance.height_bits):
            turns = moduli_over(cycle.instance.map, BALLS)
            points = [
                [x + m if x < 0 else x for x, m in zip(p, turns, strict=True)] for p in points
            ]
    if not cycle.real:
        return [_point([_value(x, False, digits) for x in point]) for point in points]
    values = iter(_all_rounded([x for point in points for x in point], digits))
    size = cycle.instance.size
    return list(zip(*[values] * size, strict=True) if size > 1 else values)


def _all_rounded(balls: list[arb], digits: int) -> list[Decimal]:
    """What `rounded` gives for balls that are known to be narrow enough, in less time."""
    with working_precision(2 * bits_for(digits) + 256):
        scale, half, suffix = arb(10) ** digits, arb(0.5), f"E-{digits}"
        units = [(x.mid() * scale + half).floor().unique_fmpz() for x in balls]
    return [
        rounded(x, digits) if whole is None else Decimal(whole.str() + suffix)
        for x, whole in zip(balls, units, strict=True)
    ]


def _value(ball: Number, real: bool, digits: int) -> Value:
    part = rounded(ball.real, digits)
    return part if real else ComplexDecimal(part, rounded(ball.imag, digits))


def _point(values: Sequence[Any]) -> Any:
    return values[0] if len(values) == 1 else tuple(values)


def _size(point: Point) -> list[Decimal]:
    values = point if isinstance(point, tuple) else (point,)
    return [part for value in values for part in (value.real, value.imag)]
