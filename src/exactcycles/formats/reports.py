"""The records as text, JSON, CSV and HTML."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Any

from flint import fmpz

from exactcycles.arithmetic.rationals import ComplexRational, number_text
from exactcycles.formats.polynomials import FORMAT_VERSION
from exactcycles.formats.suffixes import format_among
from exactcycles.formats.tables import Table, cell, clipped, footer, plain_number, tables, title
from exactcycles.records.reports import (
    Cascade,
    ComplexDecimal,
    Landmark,
    Location,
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
_NOT_IN_CSV = ("landmarks", "remarks", "at", "point")
_HTML_ROWS, _HTML_CELL, _HTML_LINE = 40, 120, 400


def render(report: Report, format: str) -> Iterator[str]:
    """The pieces of a whole file, its last line end included."""
    return {"text": _text, "json": _json, "csv": _csv}[format_among(FORMATS, None, format)](report)


def save(report: Report, path: FilePath, format: str | None = None) -> None:
    write_whole(path, render(report, format_among(FORMATS, path, format)))


def _text(report: Report) -> Iterator[str]:
    yield title(report) + "\n"
    for table in tables(report):
        if table.length:
            yield "\n"
            yield from _aligned([table.heading, *table.rows])
    if lines := list(footer(report)):
        yield "\n"
        yield from (line + "\n" for line in lines)


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Columns padded to one width, with room for a minus sign where some row has one."""
    columns = list(zip(*rows, strict=True))
    signed = [any(text[:1] == "-" and len(text) > 1 for text in column) for column in columns]
    widths = [max(map(len, column)) + room for column, room in zip(columns, signed, strict=True)]
    for row in rows:
        cells = (
            (" " * (room and not text.startswith("-")) + text).ljust(width)
            for text, room, width in zip(row, signed, widths, strict=True)
        )
        yield "  ".join(cells).rstrip() + "\n"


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
    if not isinstance(value, Window | Landmark | Orbit | Step):
        return value
    facts = {name: _plain(item) for name, item in vars(value).items()}
    if isinstance(value, Orbit):
        facts["stable"] = value.stable
    if isinstance(value, Landmark) and value.polynomial:
        facts["polynomial"] = [str(fmpz(c)) for c in value.polynomial]
    return facts


def _json(report: Report) -> Iterator[str]:
    facts = {field.name: getattr(report, field.name) for field in fields(report)}
    settings = {name: number_text(value) for name, value in facts.pop("settings")}
    lists: dict[str, Any] = {
        name: facts.pop(name) for name in ("orbits", "windows") if name in facts
    }
    if "_rows" in facts:
        lists[_ROWS_KEY[type(report)]] = facts.pop("_rows")
    heading = {"format": f"exactcycles/{FORMAT_VERSION}"} | {k: _plain(v) for k, v in facts.items()}
    if settings:
        heading["set"] = settings
    if isinstance(report, Location):
        heading["period"] = report.period
    if isinstance(report, Cascade):
        heading["estimates"] = {k: heading.pop(k) for k in ("delta", "alpha", "accumulation")}
    yield json.dumps(heading)[:-1]
    for name, rows in lists.items():
        yield f',\n "{name}": ['
        for index, row in enumerate(rows):
            yield f"{',' if index else ''}\n  {json.dumps(_plain(row))}"
        yield "]"
    yield "}\n"


def _csv(report: Report) -> Iterator[str]:
    """Only numbers and our own words: no cell needs quoting, and none is a user's text."""
    rows: Iterable[Sequence[object]]
    if isinstance(report, Orbits):
        rows = _orbit_rows(report)
    else:
        kind, records = (
            (Step, report) if isinstance(report, Cascade) else (Window, _windows(report))
        )
        names = [field.name for field in fields(kind) if field.name not in _NOT_IN_CSV]
        rows = [names, *([getattr(record, name) for name in names] for record in records)]
    for row in rows:
        yield ",".join(map(_csv_cell, row)) + "\n"


def _windows(report: Report) -> Sequence[Window]:
    assert isinstance(report, Windows | Location)
    return report.windows if isinstance(report, Location) else report


def _csv_cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else cell(value)


def _orbit_rows(orbits: Orbits) -> Iterator[list[object]]:
    """One row for each point, with real and imaginary parts apart, so that every cell is real."""

    def parts(value: Any) -> list[object]:
        values = value if isinstance(value, tuple) else (value,)
        return [part for each in values for part in (each.real, each.imag)]

    planar = orbits.map == "henon"
    names = ["x", "y", "eigenvalue_1", "eigenvalue_2"] if planar else ["x", "multiplier"]
    columns = [name + part for name in names for part in ("", "_imag")]
    yield ["cycle", "step", *columns, "stable", "stability", "multiplicity"]
    for number, orbit in enumerate(orbits, 1):
        shared = [*parts(orbit.multiplier), orbit.stable, orbit.stability, orbit.multiplicity]
        yield from ([number, k, *parts(point), *shared] for k, point in enumerate(orbit.points))


def html(report: Report) -> str:
    """For Jupyter: everything escaped, and long tables, numbers and lines cut short."""
    lines = [title(report), *islice(footer(report), _HTML_ROWS)]
    first, *rest = (f"<p>{escape(clipped(line, _HTML_LINE))}</p>" for line in lines)
    shown = [_html_table(table) for table in tables(report) if table.length]
    return "\n".join(["<div>", first, *shown, *rest, "</div>"])


def _html_table(table: Table) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        texts = (escape(clipped(text, _HTML_CELL)) for text in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = [row("td", cells) for cells in islice(table.rows, _HTML_ROWS)]
    if (more := table.length - _HTML_ROWS) > 0:
        body.append(f'<tr><td colspan="{len(table.heading)}">... and {more} more rows</td></tr>')
    head = row("th", table.heading)
    return f"<table><thead>{head}</thead><tbody>\n{chr(10).join(body)}\n</tbody></table>"
