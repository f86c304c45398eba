"""What each record says, as a title, a table of plain text, and lines to go beneath it."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain, zip_longest
from math import inf
from typing import Any

from flint import fmpq, fmpz_poly

from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.formats.layout import Table
from exactcycles.formulas.as_typed import HEADING_LENGTH, typed_formula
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
_NO_LANDMARK = ("unbounded ", "no end found ", "up to ", "no superstable point")


def cell(value: object) -> str:
    """A value as a table shows it: a decimal with no exponent, and None as a dash."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, tuple):
        return f"({', '.join(map(cell, value))})"
    return "-" if value is None else str(value)


def clipped(text: str, limit: int = _BRIEF_LENGTH) -> str:
    """The text, cut with dots if it is longer than `limit`."""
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
    hidden: tuple[str, ...] = (
        "landmarks",
        "polynomial",
        "lower",
        "upper",
        "remarks",
        "at",
        "point",
        "cycle",
    )
    hidden += ("ends", "reaches", "exact")
    names = [field.name for field in fields(value) if field.name not in hidden]
    return f"<{type(value).__name__} {' '.join(f'{n}={brief(getattr(value, n))}' for n in names)}>"


def counted(count: int, noun: str) -> str:
    """Such as "no cycles", "1 cycle" or "2 cycles"."""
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
    """One line that says what was asked and how much was found."""
    # A cascade's title names the steps that it has, and claims nothing of others.
    is_whole = report.complete or isinstance(report, Cascade)
    return _summary(report) + ("" if is_whole else " found; there may be more")


def _summary(report: Report) -> str:
    known: list[tuple[str, Fraction | ComplexRational]] = list(report.settings)
    if isinstance(report, Orbits | Location) and report.variable and report.at is not None:
        known.append((report.variable, report.at))
    values = (f"{clipped(name)} = {clipped(plain_number(value))}" for name, value in known)
    subject = ", ".join([clipped(typed_formula(report.map), HEADING_LENGTH), *values])
    variable = clipped(report.variable or "")
    if isinstance(report, Windows):
        return (
            f"{subject}: {counted(len(report), 'window')} of period {report.period} in {variable}"
        )
    if isinstance(report, Orbits):
        is_real = not isinstance(report.at, ComplexRational) and all(o.real for o in report)
        noun = "real cycle" if is_real else "cycle"
        if report.preperiod:
            points = counted(sum(len(orbit.points) for orbit in report), noun[:-5] + "point")
            return f"{subject}: {points} of preperiod {report.preperiod} and period {report.period}"
        return f"{subject}: {counted(len(report), noun)} of period {report.period}"
    if isinstance(report, Cascade):
        if not report:
            return f"{subject}: no cascade in {variable}"
        periods = f"from period {report[0].period} to {report[-1].period}"
        return f"{subject}: the cascade in {variable} {periods}"
    assert isinstance(report, Location)
    if not report.orbits:
        noun = "cycle" if isinstance(report.at, ComplexRational) else "real cycle"
        return f"{subject}: no stable {noun} of period {report.max_period} or less"
    periods = " and ".join(map(str, dict.fromkeys(orbit.period for orbit in report.orbits)))
    return f"{subject}: {counted(len(report.orbits), 'stable cycle')} of period {periods}"


def tables(report: Report, on_screen: bool = False) -> list[Table]:
    """The record's rows as text. Programs may read the columns, unless they are `on_screen`."""
    window_table = _table_by_ends if on_screen else _window_table
    if isinstance(report, Windows):
        return [window_table(report, report.variable)]
    if isinstance(report, Orbits):
        return [_orbit_table(report, report.states)]
    if isinstance(report, Location):
        return [
            window_table(report.windows, report.variable),
            _orbit_table(report.orbits, report.states),
        ]
    assert isinstance(report, Cascade)
    heading = ["period", "superstable", "bifurcation", "delta (estimate)", "alpha (estimate)"]
    rows = ([cell(getattr(step, head.split()[0])) for head in heading] for step in report)
    return [Table(heading, rows, len(report))]


def _window_table(windows: Sequence[Window], variable: str | None) -> Table:
    heading = ["period", "doublings", "word", "onset", "superstable", "bifurcation"]

    alike = _overlapping(windows)

    def row(window: Window) -> list[str]:
        if id(window) in alike and window.point is not None:
            window = replace(window, remarks=(*window.remarks, _through(window, variable)))
        return [*(cell(getattr(window, name)) for name in heading), "; ".join(window.remarks)]

    return Table([*heading, ""], map(row, windows), len(windows))


def _through(window: Window, variable: str | None) -> str:
    return f"through {cell(window.point)} at {variable} = {cell(window.at)}"


def _table_by_ends(windows: Sequence[Window], variable: str | None) -> Table:
    """Each window from one end to the other. A column that says nothing is left out."""
    columns: dict[str, list[str]] = {}
    if len({window.period for window in windows}) > 1:
        columns["period"] = [str(window.period) for window in windows]
    for side, (name, infinite) in enumerate((("from", "-inf"), ("to", "inf"))):
        kinds = [window.ends[side] for window in windows]
        values = [infinite if (x := w.reaches[side]) is None else cell(x) for w in windows]
        if len(set(kinds)) == 1:
            columns[f"{name}\n({kinds[0]})"] = values
        else:
            columns[name] = [f"{x}\n({kind})" for x, kind in zip(values, kinds, strict=True)]
    if any(window.superstable is not None for window in windows):
        columns["superstable"] = [
            "\n".join(cell(x.value) for x in window.landmarks if x.kind == "superstable") or "-"
            for window in windows
        ]
    if any(window.doublings for window in windows):
        columns["doublings"] = [str(window.doublings) for window in windows]
    if any(window.word for window in windows):
        columns["word"] = [_short_word(window.word or "-") for window in windows]
    columns[""] = ["; ".join(_beyond_its_ends(window, variable)) for window in windows]
    return Table(list(columns), zip(*columns.values(), strict=True), len(windows))


def _short_word(word: str) -> str:
    return word if len(word) <= _WHOLE_WORD else f"{word[:12]}...{word[-4:]}[{len(word)} letters]"


def _beyond_its_ends(window: Window, variable: str | None) -> Iterator[str]:
    """Which cycle it is, and the remarks that do not only repeat the columns."""
    if window.word is None and window.point is not None:
        yield _through(window, variable)
    repeated = (*(f"{mark.kind} at {mark.value:f}" for mark in window.landmarks), *_NO_LANDMARK)
    for remark in window.remarks:
        if not all(part.startswith(repeated) for part in remark.split(", ")):
            yield remark


def _overlapping(windows: Sequence[Window]) -> set[int]:
    """The ids of the windows that only a point can tell from another of their period."""
    alike: set[int] = set()
    reaching: list[Window] = []
    unnamed = (window for window in windows if window.word is None)
    for window in sorted(unnamed, key=lambda w: -inf if w.lower is None else w.lower):
        start = -inf if window.lower is None else window.lower
        reaching = [other for other in reaching if other.upper is None or other.upper > start]
        if others := [other for other in reaching if other.period == window.period]:
            alike.update(map(id, (window, *others)))
        reaching.append(window)
    return alike


def _orbit_table(orbits: Sequence[Orbit], states: Sequence[str]) -> Table:
    heading = ["point", "multiplier"]
    if any(isinstance(orbit.points[0], tuple) for orbit in orbits if orbit.points):
        heading = [f"point ({', '.join(states or 'xy')})", "eigenvalues"]
    if reaches := any(orbit.cycle for orbit in orbits):
        heading.insert(1, "reaches the cycle")

    def rows(number: int, orbit: Orbit) -> Iterator[Sequence[str]]:
        state = orbit.stability + f", {orbit.multiplicity} cycles in one" * (orbit.multiplicity > 1)
        points = [map(cell, orbit.points), *[map(cell, orbit.cycle or ())] * reaches]
        return zip_longest([str(number)], *points, [cell(orbit.multiplier)], [state], fillvalue="")

    every = chain.from_iterable(rows(*each) for each in enumerate(orbits, 1))
    length = sum(max(len(orbit.points), len(orbit.cycle or ())) for orbit in orbits)
    return Table(["cycle", *heading, "stability"], every, length)


def footer(report: Report, on_screen: bool = False) -> Iterator[str]:
    """Closed forms and small minimal polynomials, or a cascade's limits; then the notes."""
    if isinstance(report, Windows | Location):
        windows = report.windows if isinstance(report, Location) else report
        if on_screen and any("open" in window.ends for window in windows):
            yield "An open end shows how far the cycle is proved stable; the window may go on."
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
    if isinstance(report, Location) and report.centre is not None:
        yield f"Centre, where the cycle is superstable: {report.variable} = {cell(report.centre)}"
    yield from remarks_on(report)


def remarks_on(report: Report) -> Iterator[str]:
    """Where cycles were sought, whether the answer is complete, and the notes."""
    if report.box:
        sides = zip(report.states, report.box, strict=True)
        ranges = (f"{plain_number(low)} <= {x} <= {plain_number(high)}" for x, (low, high) in sides)
        yield f"Only cycles with all their points in {', '.join(ranges)} count; --box changes that."
    if not report.complete:
        yield "Not complete: what is shown is proved, but something may be missing."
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
