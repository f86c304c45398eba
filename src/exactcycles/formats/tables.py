"""What each record says, as a title, a table of plain text, and lines to go beneath it."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

from flint import fmpq, fmpz_poly

from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.formats.layout import Table
from exactcycles.records.reports import (
    Cascade,
    ComplexDecimal,
    Landmark,
    Location,
    Orbit,
    Orbits,
    Report,
    Window,
    Windows,
)

# Longer minimal polynomials are in the record and in JSON, but would drown a table.
_PRINTED_DEGREE = 12
_BRIEF_LENGTH, _BRIEF_ITEMS = 60, 4
_WHOLE_WORD = 48


def cell(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, tuple):
        return f"({', '.join(map(cell, value))})"
    return "-" if value is None else str(value)


def clipped(text: str, limit: int = _BRIEF_LENGTH) -> str:
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def brief(value: Any) -> str:
    """A record's fields, with long numbers, words and lists cut short."""
    if isinstance(value, tuple):
        rest = ["..."] * (len(value) > _BRIEF_ITEMS)
        return f"({', '.join([*map(brief, value[:_BRIEF_ITEMS]), *rest])})"
    if isinstance(value, ComplexDecimal):
        return f"{brief(value.real)}{clipped(f'{value.imag:+f}')}j"
    if not hasattr(value, "__dataclass_fields__"):
        return "None" if value is None else clipped(cell(value))
    hidden = ("landmarks", "polynomial", "lower", "upper", "remarks", "at", "point", "cycle")
    names = [field.name for field in fields(value) if field.name not in hidden]
    return f"<{type(value).__name__} {' '.join(f'{n}={brief(getattr(value, n))}' for n in names)}>"


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def plain_number(value: Fraction | fmpq | ComplexRational) -> str:
    """As a decimal if it has a short one.

    >>> plain_number(Fraction(-7, 4)), plain_number(Fraction(1, 3))
    ('-1.75', '1/3')
    """
    if isinstance(value, ComplexRational):
        sign = "-" if value.imag < 0 else "+"
        top, slash, bottom = plain_number(abs(value.imag)).partition("/")
        return f"{plain_number(value.real)}{sign}{top}i{slash}{bottom}"
    exact = fmpq(value.numerator, value.denominator)
    for digits in range(_BRIEF_LENGTH):
        if (scaled := exact * 10**digits).q == 1:
            return cell(Decimal(f"{scaled}E-{digits}"))
    return str(exact)


def title(report: Report) -> str:
    known: list[tuple[str, Fraction | ComplexRational]] = list(report.settings)
    if isinstance(report, Orbits | Location) and report.variable and report.at is not None:
        known.append((report.variable, report.at))
    values = (f"{clipped(name)} = {clipped(plain_number(value))}" for name, value in known)
    subject = ", ".join([clipped(report.map, 200), *values])
    variable = clipped(report.variable or "")
    if isinstance(report, Windows):
        return (
            f"{subject}: {counted(len(report), 'window')} of period {report.period} in {variable}"
        )
    if isinstance(report, Orbits):
        noun = "real cycle" if all(orbit.real for orbit in report) else "cycle"
        return f"{subject}: {counted(len(report), noun)} of period {report.period}"
    if isinstance(report, Cascade):
        periods = f"from period {report[0].period} to {report[-1].period}"
        return f"{subject}: the cascade in {variable} {periods}"
    assert isinstance(report, Location)
    if not report.orbits:
        return f"{subject}: no stable real cycle of period {report.max_period} or less"
    periods = " and ".join(map(str, dict.fromkeys(orbit.period for orbit in report.orbits)))
    return f"{subject}: {counted(len(report.orbits), 'stable cycle')} of period {periods}"


def tables(report: Report, short_words: bool = False) -> list[Table]:
    """The record's rows as text. `short_words` cuts the long kneading words."""
    if isinstance(report, Windows):
        return [_window_table(report, short_words)]
    if isinstance(report, Orbits):
        return [_orbit_table(report)]
    if isinstance(report, Location):
        return [_window_table(report.windows, short_words), _orbit_table(report.orbits)]
    assert isinstance(report, Cascade)
    heading = ["period", "superstable", "bifurcation", "delta (estimate)", "alpha (estimate)"]
    rows = ([cell(getattr(step, field.name)) for field in fields(step)] for step in report)
    return [Table(heading, rows, len(report))]


def _window_table(windows: Sequence[Window], short_words: bool) -> Table:
    heading = ["period", "doublings", "word", "onset", "superstable", "bifurcation"]

    def row(window: Window) -> list[str]:
        if short_words and window.word and len(word := window.word) > _WHOLE_WORD:
            window = replace(window, word=f"{word[:12]}...{word[-4:]}[{len(word)} letters]")
        return [*(cell(getattr(window, name)) for name in heading), "; ".join(window.remarks)]

    return Table([*heading, ""], map(row, windows), len(windows))


def _orbit_table(orbits: Sequence[Orbit]) -> Table:
    planar = any(isinstance(orbit.multiplier, tuple) for orbit in orbits)
    heading = ["point (x, y)", "eigenvalues"] if planar else ["point", "multiplier"]

    def rows(number: int, orbit: Orbit) -> Iterator[list[str]]:
        state = orbit.stability + f", {orbit.multiplicity} cycles in one" * (orbit.multiplicity > 1)
        yield [str(number), cell(orbit.points[0]), cell(orbit.multiplier), state]
        yield from (["", cell(point), "", ""] for point in orbit.points[1:])

    every = chain.from_iterable(rows(*each) for each in enumerate(orbits, 1))
    return Table(["cycle", *heading, "stability"], every, sum(o.period for o in orbits))


def footer(report: Report) -> Iterator[str]:
    """Closed forms and small minimal polynomials, or a cascade's limits; then the notes."""
    if isinstance(report, Windows | Location):
        windows = report.windows if isinstance(report, Location) else report
        yield from dict.fromkeys(
            f"{landmark.kind} {clipped(cell(landmark.value), 40)}: {equation}"
            for window in windows
            for landmark in window.landmarks
            if (equation := _equation(landmark, report.variable or ""))
        )
    if isinstance(report, Cascade):
        limits = {"delta": report.delta, "alpha": report.alpha}
        for name, value in {**limits, "the accumulation point": report.accumulation}.items():
            if value is not None:
                yield f"Estimate of {name}: {value:f}"
    yield from report.notes


def _equation(landmark: Landmark, variable: str) -> str | None:
    if landmark.polynomial is None:
        return None
    degree = len(landmark.polynomial) - 1
    if degree > _PRINTED_DEGREE:
        return None
    text = fmpz_poly(list(landmark.polynomial)).str().replace("+ (-", "- ").replace(")", "")
    root = f"a root of {text.replace('x', variable)}"
    if landmark.closed_form is None:
        return root
    return f"{variable} = {landmark.closed_form}" + f", {root}" * (degree > 1)
