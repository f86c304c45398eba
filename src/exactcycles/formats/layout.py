"""Text in lines and columns. To fit a width the layout gives way, and never a number."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

# Between words, terms or factors. A sign stays with the term that it belongs to.
_BREAK = re.compile(r"(?<! [-+])(?<! )(?= )|(?<=\)\*)(?=\()")


@dataclass(frozen=True)
class Table:
    """Rows of text. A row whose first cell is empty continues the one above.

    A line end in a cell stands for a space, unless the table only fits with a break there.
    """

    heading: Sequence[str]
    """A last column with no heading holds remarks."""
    rows: Iterable[Sequence[str]]
    length: int
    flush_right: bool = False


def wrapped(line: str, width: int | None) -> Iterator[str]:
    """The line, broken between words and terms. What cannot be broken stays whole.

    >>> list(wrapped("r^12 - 6*r^11 + 40*r^10", 14))
    ['r^12 - 6*r^11', '  + 40*r^10']
    """
    if width is None or len(line) <= width:
        yield line
        return
    text = line.lstrip(" ")
    indent = " " * (len(line) - len(text))
    current, *pieces = _BREAK.split(text)
    current = indent + current
    for piece in pieces:
        if len(current) + len(piece) > width:
            yield current
            current = f"{indent}  {piece.lstrip()}"
        else:
            current += piece
    yield current


def table_lines(table: Table, width: int | None = None) -> Iterator[str]:
    """In columns if they fit, with remarks beneath if need be; else as one block for each row."""
    rows = [table.heading, *table.rows]
    flat = [[text.replace("\n", " ") for text in row] for row in rows]
    choices = [(flat, len(table.heading), 2)]
    if width is not None:
        kept = len(table.heading) - (not table.heading[-1])
        choices += [(flat, kept, 2), (stacked := list(_stacked(rows, kept)), kept, 2)]
        choices += [(stacked, kept, 1)]
    for shown, count, gap in choices:
        lines = list(_aligned([row[:count] for row in shown], " " * gap, table.flush_right))
        if width is None or max(map(len, lines)) <= width:
            for line, row in zip(lines, shown, strict=True):
                yield line
                yield from chain(*(wrapped(f"  {text}", width) for text in row[count:] if text))
            return
    yield from _blocks(flat[0], flat[1:], width)


def _stacked(rows: Iterable[Sequence[str]], kept: int) -> Iterator[list[str]]:
    """A row for each line of the cells. A remark goes with the last."""
    for row in rows:
        *lines, last = zip_longest(*(text.split("\n") for text in row[:kept]), fillvalue="")
        yield from map(list, lines)
        yield [*last, *row[kept:]]


def _aligned(rows: Sequence[Sequence[str]], gap: str, flush_right: bool) -> Iterator[str]:
    """Columns padded to one width, with room for a minus sign where some row has one."""
    columns = list(zip(*rows, strict=True))
    signed = [any(text[:1] == "-" and len(text) > 1 for text in column) for column in columns]
    signed = [room and not flush_right for room in signed]
    widths = [max(map(len, column)) + room for column, room in zip(columns, signed, strict=True)]
    pad = str.rjust if flush_right else str.ljust
    for row in rows:
        cells = (
            pad(" " * (room and not text.startswith("-")) + text, width)
            for text, room, width in zip(row, signed, widths, strict=True)
        )
        yield gap.join(cells).rstrip()


def _blocks(
    heading: Sequence[str], rows: Sequence[Sequence[str]], width: int | None
) -> Iterator[str]:
    starts = [index for index, row in enumerate(rows) if row[0] or not index]
    margin = max(map(len, heading)) + 2
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=True):
        yield from [""] * bool(start)
        for name, *cells in zip(heading, *rows[start:stop], strict=True):
            values = [text for text in cells if text]
            longest = max((len(part) for text in values for part in text.split(" ")), default=0)
            if width is not None and margin + 2 + longest > width:
                yield name
                yield from chain(*(wrapped(text, width) for text in values))
                continue
            for index, text in enumerate(values):
                first, *rest = wrapped(" " * margin + text, width)
                yield from (first if index else name + first[len(name) :], *rest)
