"""The one CSV writer."""

import csv
import io
from collections.abc import Iterable, Iterator
from decimal import Decimal


def csv_lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """One line for each row. Decimals have no exponent, and None is an empty cell.

    >>> list(csv_lines([["a,b", Decimal("1E-7"), None, True]]))
    ['"a,b",0.0000001,,true\\n']
    """
    line = io.StringIO()
    writer = csv.writer(line, lineterminator="\n")
    for row in rows:
        writer.writerow(map(_cell, row))
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else value
