"""The list of named maps as text, JSON or CSV."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from exactcycles.errors import listed
from exactcycles.formats.csv_writer import csv_lines
from exactcycles.formats.json_writer import FORMAT_NAME, json_document
from exactcycles.formats.layout import Table, table_lines
from exactcycles.maps.named import NamedMap

FORMATS = ("text", "json", "csv")


def render_named_maps(maps: Sequence[NamedMap], format: str, width: int | None) -> Iterator[str]:
    """The pieces of the document, in one of FORMATS. Text is fitted to `width`."""
    if format == "json":
        yield from json_document(
            {"format": FORMAT_NAME, "kind": "maps"}, {"maps": map(_entry, maps)}
        )
        yield "\n"
    elif format == "csv":
        yield from csv_lines([("name", "formula", "parameter", "low", "high"), *map(_cells, maps)])
    else:
        yield from (f"{line}\n" for line in _text(maps, width))


def _decimal(value: Fraction) -> str:
    return str(Decimal(value.numerator) / value.denominator)


def _entry(named: NamedMap) -> dict[str, object]:
    return {
        "name": named.name,
        "formula": named.formula,
        "parameter": named.parameter,
        "between": named.between and list(map(_decimal, named.between)),
        "box": named.box and [list(map(_decimal, ends)) for ends in named.box],
        "settings": {name: _decimal(value) for name, value in named.settings},
        "variants": dict(named.variants),
    }


def _cells(named: NamedMap) -> tuple[object, ...]:
    ends = map(_decimal, named.between) if named.between else (None, None)
    return named.name, named.formula, named.parameter, *ends


def _text(maps: Sequence[NamedMap], width: int | None) -> Iterator[str]:
    rows = []
    for named in maps:
        span = " to ".join(map(_decimal, named.between or ()))
        remarks = [f"{named.parameter} from {span}" if span else f"every {named.parameter}"]
        remarks += [f"x from {' to '.join(map(_decimal, ends))}" for ends in named.box or ()]
        remarks += [f"usually --set {name}={_decimal(value)}" for name, value in named.settings]
        remarks += [f"also --var {listed([*named.variants], 'or')}"] * bool(named.variants)
        rows.append((named.name, named.formula, "; ".join(remarks)))
    yield from table_lines(Table(("name", "formula", ""), rows, len(rows)), width)
