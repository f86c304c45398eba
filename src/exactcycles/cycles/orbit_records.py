"""From a proved cycle to its record."""

from collections.abc import Sequence
from decimal import Decimal

from flint import acb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.reals import bits_for, rounded
from exactcycles.cycles.cycle import Cycle
from exactcycles.maps.model import Map
from exactcycles.records.reports import ComplexDecimal, Orbit, Value


def orbit_records(model: Map, cycles: Sequence[Cycle], digits: int) -> tuple[Orbit, ...]:
    """The real cycles first, each starting at its lowest point, in order of that point."""
    keyed = [_orbit(model, cycle, digits) for cycle in cycles]
    return tuple(orbit for _, orbit in sorted(keyed, key=lambda pair: pair[0]))


def _orbit(model: Map, cycle: Cycle, digits: int) -> tuple[tuple[bool, Decimal, Decimal], Orbit]:
    bits = bits_for(digits)

    def value(ball: Number, real: bool = cycle.real) -> Value:
        part = rounded(ball.real, digits)
        return part if real else ComplexDecimal(part, rounded(ball.imag, digits))

    xs = [value(x) for x in cycle.points(bits)]
    first = min(range(cycle.period), key=lambda k: (xs[k].real, xs[k].imag))
    turned = [(first + k) % cycle.period for k in range(cycle.period)]
    eigenvalues: list[acb] = sorted(
        cycle.enclose(cycle.eigenvalues, bits), key=lambda z: (-abs(z).mid(), -z.imag.mid())
    )
    larger, smaller = (value(z, cycle.real and z.imag.contains(0)) for z in eigenvalues)
    ys = cycle.enclose(lambda rule, x: [rule.b * v for v in x], bits) if model.is_henon else []
    orbit = Orbit(
        period=cycle.period,
        points=tuple((xs[k], value(ys[k - 1])) for k in turned)
        if model.is_henon
        else tuple(xs[k] for k in turned),
        multiplier=(larger, smaller) if model.is_henon else larger,
        stability=cycle.stability,
        real=cycle.real,
        multiplicity=cycle.multiplicity,
    )
    return (not cycle.real, xs[first].real, xs[first].imag), orbit
