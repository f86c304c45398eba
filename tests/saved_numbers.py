"""Results written out by hand, so that the checker is tested apart from the search."""

from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

import exactcycles as ec
from exactcycles.maps.resolve import read_map
from exactcycles.records.reports import Landmark, Orbit, Orbits, Window, Windows

UNIT = Decimal("1e-15")


def decimal(value):
    """To 15 decimals. A float will do where it is right to half a unit."""
    if isinstance(value, tuple):
        return tuple(map(decimal, value))
    with localcontext(prec=60):
        exact = Fraction(value)
        return (Decimal(exact.numerator) / exact.denominator).quantize(UNIT)


def root(value):
    with localcontext(prec=40):
        return Fraction(Decimal(value).sqrt())


def heading(formula, **settings):
    model = read_map(formula, None, settings).model
    variable = next(iter(model.parameters), None)
    return {"map": model.name, "variable": variable, "settings": model.fixed, "digits": 15}


def window(formula, period, at, point, lower, upper, centres=(), doublings=0, **settings):
    """Each end is a kind and a value."""
    marks = [lower, *(("superstable", value) for value in centres), upper]
    marks = [Landmark(kind=k, value=decimal(v)) for k, v in marks if k not in ("open", "unbounded")]
    reaches = tuple(None if value is None else decimal(value) for _, value in (lower, upper))

    def lowest(*kinds):
        return next((mark.value for mark in marks if mark.kind in kinds), None)

    row = Window(
        period=period,
        doublings=doublings,
        word=None,
        onset=lowest("onset"),
        superstable=lowest("superstable"),
        bifurcation=lowest("bifurcation", "symmetry breaking"),
        lower=None if lower[0] == "open" else reaches[0],
        upper=None if upper[0] == "open" else reaches[1],
        symmetric=False,
        imaginary=False,
        landmarks=tuple(marks),
        remarks=(),
        at=Decimal(at),
        point=decimal(point),
        ends=(lower[0], upper[0]),
        reaches=reaches,
    )
    return Windows(**heading(formula, **settings), period=period, _rows=(row,))


def cycle(formula, at, points, multiplier, stability, **fields):
    row = Orbit(
        period=len(points),
        points=decimal(tuple(points)),
        multiplier=None if multiplier is None else decimal(multiplier),
        stability=stability,
        real=True,
        **fields,
    )
    at = None if at is None else Fraction(at)
    return Orbits(**heading(formula), period=row.period, at=at, collision=False, _rows=(row,))


def unchecked(result):
    """The claims of rows that were not checked."""
    verification = ec.verify(result)
    assert verification.holding
    return [str(v) for v in verification.unchecked if v.subject != "the result"]


def refuted(result):
    """The names of the claims that are false."""
    with pytest.raises(ec.ComputationError, match="Verification failed") as failure:
        ec.verify(result)
    false = failure.value.verification.false
    assert str(false[0]) in str(failure.value)
    return {verdict.claim for verdict in false}
