"""The records as text, JSON, CSV and HTML."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Any

from flint import fmpz

from exactcycles.arithmetic.rationals import ComplexRational, number_text
from exactcycles.formats import html_writer
from exactcycles.formats.csv_writer import csv_lines
from exactcycles.formats.html_writer import joined, tag
from exactcycles.formats.json_writer import FORMAT_NAME, json_document
from exactcycles.formats.layout import Table, table_lines, wrapped
from exactcycles.formats.suffixes import format_among
from exactcycles.formats.tables import cell, clipped, footer, plain_number, tables, title
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.records.reports import (
    Cascade,
    ComplexDecimal,
    Landmark,
    Location,
    OpenRange,
    Orbit,
    Orbits,
    Report,
    Step,
    Window,
    Windows,
)
from exactcycles.running.whole_files import FilePath, write_whole

FORMATS = ("text", "json", "csv")

_ROWS_KEY: dict[type, str] = {Windows: "windows", Orbits: "orbits", Cascade: "steps"}
_WINDOW_COLUMNS = (
    *("period", "doublings", "word", "onset", "superstable", "bifurcation"),
    *("lower", "upper", "symmetric", "imaginary"),
)
_END_COLUMNS = ("lower_kind", "upper_kind", "lower_reach", "upper_reach")
_HTML_ROWS, _HTML_CELL, _HTML_LINE = 40, 120, 400


def render(report: Report, format: str) -> Iterator[str]:
    """The pieces of a whole file, its last line end included."""
    return {"text": _text, "json": _json, "csv": _csv}[format_among(FORMATS, None, format)](report)


def save(report: Report, path: FilePath, format: str | None = None) -> None:
    """Write a file, whole or not at all. The suffix picks the format."""
    write_whole(path, render(report, format_among(FORMATS, path, format)))


def text_lines(report: Report, width: int | None = None) -> Iterator[str]:
    """The title, the tables and the notes. Given a terminal's width, they are made to fit it."""
    yield from wrapped(title(report), width)
    for table in tables(report, width is not None):
        if table.length:
            yield ""
            yield from table_lines(table, width)
    for index, line in enumerate(footer(report, width is not None)):
        yield from [""] * (not index)
        yield from wrapped(line, width)


def _text(report: Report) -> Iterator[str]:
    return (line + "\n" for line in text_lines(report))


def _members(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _plain(value: Any) -> Any:
    """A value as JSON has it: numbers that can be long are strings."""
    if isinstance(value, Decimal | ComplexDecimal):
        return cell(value)
    if isinstance(value, Fraction):
        return number_text(value)
    if isinstance(value, ComplexRational):
        return plain_number(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if not isinstance(value, Window | Landmark | Orbit | Step | OpenRange):
        return value
    facts = {name: _plain(item) for name, item in _members(value).items()}
    if isinstance(value, Orbit):
        facts["stable"] = value.stable
        for name in ("cycle", "exact"):
            if facts[name] is None:
                del facts[name]
    if isinstance(value, Landmark) and value.polynomial:
        facts["polynomial"] = [str(fmpz(c)) for c in value.polynomial]
    return facts


def _json(report: Report) -> Iterator[str]:
    facts = _members(report)
    settings = {name: number_text(value) for name, value in facts.pop("settings")}
    lists: dict[str, Any] = {
        name: facts.pop(name) for name in ("orbits", "windows") if name in facts
    }
    if "_rows" in facts:
        lists[_ROWS_KEY[type(report)]] = facts.pop("_rows")
    heading = {"format": FORMAT_NAME} | {k: _plain(v) for k, v in facts.items()}
    if settings:
        heading["set"] = settings
    if isinstance(report, Location):
        heading["period"] = report.period
    if isinstance(report, Cascade):
        heading["estimates"] = {k: heading.pop(k) for k in ("delta", "alpha", "accumulation")}
    yield from json_document(heading, {name: map(_plain, rows) for name, rows in lists.items()})
    yield "\n"


def _csv(report: Report) -> Iterator[str]:
    rows: Iterable[Sequence[object]]
    if isinstance(report, Orbits):
        rows = _orbit_rows(report)
    elif isinstance(report, Cascade):
        rows = [[field.name for field in fields(Step)], *([*_members(s).values()] for s in report)]
    else:
        cells = attrgetter(*_WINDOW_COLUMNS)
        rows = [
            (*_WINDOW_COLUMNS, *_END_COLUMNS),
            *((*cells(w), *w.ends, *w.reaches) for w in _windows(report)),
        ]
    return csv_lines(rows)


def _windows(report: Report) -> Sequence[Window]:
    assert isinstance(report, Windows | Location)
    return report.windows if isinstance(report, Location) else report


def _orbit_rows(orbits: Orbits) -> Iterator[list[object]]:
    """One row for each point, with real and imaginary parts apart, so that every cell is real."""

    def parts(value: Any) -> list[object]:
        values = value if isinstance(value, tuple) else (value,)
        return [part for each in values for part in (each.real, each.imag)]

    from exactcycles.maps.resolve import resolve_map

    # A record of the first release does not name its states. Its formulas have only x.
    states = orbits.states or (resolve_map(orbits.map).states if orbits.map in NAMED_MAPS else "x")
    eigenvalues = [f"eigenvalue_{k + 1}" for k in range(len(states))]
    names = [*states, *eigenvalues] if len(states) > 1 else ["x", "multiplier"]
    columns = [name + part for name in names for part in ("", "_imag")]
    yield ["cycle", "step", *columns, "stable", "stability", "multiplicity"]
    for number, orbit in enumerate(orbits, 1):
        multiplier = (
            [None] * 2 * len(states) if orbit.multiplier is None else parts(orbit.multiplier)
        )
        shared = [*multiplier, orbit.stable, orbit.stability, orbit.multiplicity]
        yield from ([number, k, *parts(point), *shared] for k, point in enumerate(orbit.points))


def html(report: Report) -> str:
    """For Jupyter: everything escaped, and long tables, numbers and lines cut short."""
    lines = [title(report), *islice(footer(report, True), _HTML_ROWS)]
    first, *rest = (tag("p", clipped(line, _HTML_LINE)) for line in lines)
    shown = [part for table in tables(report, True) if table.length for part in _html_table(table)]
    return tag("div", joined([first, *shown, *rest], "\n"))


def _html_table(table: Table) -> Iterator[str]:
    lines = (table.heading, *islice(table.rows, _HTML_ROWS))
    heading, *rows = (
        [" ".join(clipped(x, _HTML_CELL) for x in text.split("\n")) for text in row]
        for row in lines
    )
    yield html_writer.table(heading, rows, "exactcycles")
    if (more := table.length - _HTML_ROWS) > 0:
        yield tag("p", f"... and {more} more rows")
