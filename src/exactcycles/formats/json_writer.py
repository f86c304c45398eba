"""The one JSON writer. It streams, so that a document is never held as one string."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from flint import fmpz

FORMAT_VERSION = 1
FORMAT_NAME = f"exactcycles/{FORMAT_VERSION}"


@dataclass(frozen=True)
class LongIntegers:
    """Nested tuples of integers of any length, to be written one by one as decimal strings."""

    entries: Iterable[object]


def json_document(
    heading: Mapping[str, object], lists: Mapping[str, Iterable[object]]
) -> Iterator[str]:
    """An object with `heading` on its first line, then `lists` with one entry to a line.

    >>> print("".join(json_document({"n": 2}, {"rows": [{"c": LongIntegers((1, -2))}, 3]})))
    {"n": 2,
     "rows": [
      {"c": ["1", "-2"]},
      3]}
    """
    yield json.dumps(heading)[:-1]
    for place, (name, entries) in enumerate(lists.items()):
        yield ",\n " * bool(place or heading) + f"{json.dumps(name)}: ["
        for index, entry in enumerate(entries):
            yield f"{',' if index else ''}\n  "
            yield from _value(entry)
        yield "]"
    yield "}"


def indented_json(document: Mapping[str, object]) -> Iterator[str]:
    """A small document with one value to a line, and its last line end."""
    yield from json.JSONEncoder(indent=1).iterencode(document)
    yield "\n"


def _value(value: object) -> Iterator[str]:
    if isinstance(value, LongIntegers):
        yield "["
        for index, entry in enumerate(value.entries):
            yield ", " if index else ""
            if isinstance(entry, int):
                yield f'"{fmpz(entry)}"'
            else:
                yield from _value(LongIntegers(entry))  # type: ignore[arg-type]
        yield "]"
    elif isinstance(value, dict) and LongIntegers in map(type, value.values()):
        for index, (key, member) in enumerate(value.items()):
            yield f"{', ' if index else '{'}{json.dumps(key)}: "
            yield from _value(member)
        yield "}"
    else:
        yield json.dumps(value)
