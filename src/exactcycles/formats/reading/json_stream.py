"""Reading a JSON document piece by piece, so that its digits are never all in memory."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpz

from exactcycles.errors import InputError, quoted
from exactcycles.formats.reading.decoding import cut_short
from exactcycles.running.machine import usable_memory

MAX_DEPTH = 32
# The parser scans an unfinished string again with each piece, so its length needs a bound.
MAX_VALUE_CHARACTERS = 64_000_000

# Apart from coefficients, a polynomial's file has a few values for each factor.
MAX_OTHER_VALUES = 200_000
# As text, and then again in its record.
_BYTES_FOR_A_VALUE = 300

# The parser's events for a piece are all held at once, so a piece with many values is cut up.
_SLICE_CHARACTERS = 1 << 15
_SHARED_ROWS = 10_000
_DEPTHS = {"start_array": 1, "start_map": 1, "end_array": -1, "end_map": -1}
_NUMBER_CHARACTERS = "0123456789+-.eE"
_LONG_NUMBER = re.compile(r"[-0-9][-+.eE0-9]{17,}")
_REST_OF_STRING = r'(?:[^"\\]++|\\.)*+"'
_GAP = r"\s*+[,:]?\s*+"
_TOKEN = re.compile(rf'{_GAP}(?:"{_REST_OF_STRING}|[][{{}}]|[^][{{}}\s,:"]++)')


def read_json(
    pieces: Iterable[str], name: str, keys: Container[str], rows: Container[str] = ()
) -> Any:
    """The document, with tuples for lists. Under the key "coefficients", digits become ints.

    A member whose key is not among `keys` is passed over, except directly under the key "set".
    Those of the document that are among `rows` may have as many values as the memory holds.
    """
    events = _events(pieces, name)
    document = _Builder(events, name, keys, rows).value(*next(events), 0, "")
    # Reading on to the end finds trailing text, and a compressed file's wrong checksum.
    next(events, None)
    return document


class _Builder:
    def __init__(
        self,
        events: Iterator[tuple[str, Any]],
        name: str,
        keys: Container[str],
        rows: Container[str],
    ) -> None:
        self._events, self._name, self._keys = events, name, keys
        self._row_keys, self._in_rows = rows, False
        self._others, self._room = 0, usable_memory() // _BYTES_FOR_A_VALUE
        self._rows: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        self._shared: set[int] = set()

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"The file {self._name} {cause}; give a JSON file saved by exactcycles.")

    def _too_deep(self) -> InputError:
        return self._refusal(f"nests more than {MAX_DEPTH} levels deep")

    def value(self, event: str, value: Any, depth: int, key: str) -> Any:
        """The value that starts with this event, under this key."""
        if key == "coefficients" and event == "string":
            value = _integer_if_any(value)
        if self._in_rows:
            self._room -= 1
            if self._room < 0:
                raise self._refusal("has more rows than the memory can hold")
        elif key != "coefficients" or not (type(value) is int or event == "start_array"):
            self._others += 1
            if self._others > MAX_OTHER_VALUES:
                raise self._refusal(f"has over {MAX_OTHER_VALUES} values that are no coefficients")
        if event not in _DEPTHS:
            return value
        if depth == MAX_DEPTH:
            raise self._too_deep()
        return (
            self._list(depth + 1, key) if event == "start_array" else self._object(depth + 1, key)
        )

    def _list(self, depth: int, key: str) -> tuple[Any, ...]:
        items = iter(self._events.__next__, ("end_array", None))
        row = tuple(self.value(event, value, depth, key) for event, value in items)
        # A sparse polynomial repeats its short rows, which cost far more than their integers.
        if len(row) < 8 and all(type(entry) is int or id(entry) in self._shared for entry in row):
            if row not in self._rows and len(self._rows) < _SHARED_ROWS:
                self._rows[row] = row
                self._shared.add(id(row))
            return self._rows.get(row, row)
        return row

    def _object(self, depth: int, outer_key: str) -> dict[str, Any]:
        members = {}
        while (key := next(self._events)[1]) is not None:
            if key in members:
                twice = f"has the key {quoted(key)} twice"
                raise InputError(f"The file {self._name} {twice}; remove one.")
            if depth == 1:
                self._in_rows = key in self._row_keys
            if key in self._keys or outer_key == "set":
                members[key] = self.value(*next(self._events), depth, key)
            else:
                self._pass_over(depth)
        return members

    def _pass_over(self, start: int) -> None:
        depth = start
        for event, _ in self._events:
            depth += _DEPTHS.get(event, 0)
            if depth == start:
                return
            if depth > MAX_DEPTH:
                raise self._too_deep()


def _integer_if_any(text: str) -> int | str:
    digits = text[1:] if text.startswith(("-", "+")) else text
    if not (digits.isascii() and digits.encode().isdigit()):
        return text
    if len(digits) < 300:
        return int(text)
    return int(-fmpz(digits) if text[0] == "-" else fmpz(digits))


def _events(pieces: Iterable[str], name: str) -> Iterator[tuple[str, Any]]:
    import ijson

    events = ijson.sendable_list()
    parser = ijson.basic_parse_coro(events)
    unfinished, place = 0, _Place()
    try:
        for piece in _long_numbers_quoted(_sliced(pieces), name, place):
            if piece:
                parser.send(piece.encode())
            unfinished = 0 if events else unfinished + len(piece.strip())
            if unfinished > MAX_VALUE_CHARACTERS:
                raise _too_long(name)
            yield from events
            events.clear()
    except (ijson.JSONError, UnicodeError):
        raise InputError(
            f"The file {name} is not valid JSON at {place.after(len(events))}; "
            "undo the last edit, or save it again."
        ) from None
    try:
        parser.close()
    except ijson.JSONError:
        raise cut_short(name) from None
    yield from events


def _sliced(pieces: Iterable[str]) -> Iterator[str]:
    for piece in pieces:
        crowded = piece.count(",") + piece.count("[") > _SLICE_CHARACTERS // 8
        size = _SLICE_CHARACTERS if crowded else len(piece) + 1
        yield from (piece[start : start + size] for start in range(0, len(piece), size))


@dataclass
class _Place:
    """The text that the parser has in hand, and where that starts: ijson does not tell."""

    text: str = ""
    inside: bool = False
    """Whether it starts within a string."""
    line: int = 1
    column: int = 1
    opened: tuple[int, int] = (1, 1)
    """The line and column at which that string was opened."""

    def _at(self, index: int) -> tuple[int, int]:
        last = self.text.rfind("\n", 0, index)
        if last < 0:
            return self.line, self.column + index
        return self.line + self.text.count("\n", 0, index), index - last

    def move(self, held: str, piece: str, inside: bool) -> None:
        """On to the next piece, which follows the characters held back from the last."""
        if inside and '"' in self.text:
            self.opened = self._at(self.text.rfind('"'))
        self.line, self.column = self._at(len(self.text) - len(held))
        self.text, self.inside = held + piece, inside

    def after(self, tokens: int) -> str:
        """In words, the place that follows this many tokens, each of which is one event."""
        text, end = '"' * self.inside + self.text, 0
        for _ in range(tokens):
            end = match.end() if (match := _TOKEN.match(text, end)) else end
        gap = re.compile(_GAP).match(text, end)
        index = (gap.end() if gap else 0) - self.inside
        return "line {}, column {}".format(*(self.opened if index < 0 else self._at(index)))


def _long_numbers_quoted(pieces: Iterable[str], name: str, place: _Place) -> Iterator[str]:
    r"""The same JSON with long numbers as strings, since ijson fails past 4300 digits.

    >>> pieces = ['["\\" 1', '", 1234567890', "1234567890]"]
    >>> print(*_long_numbers_quoted(pieces, "f", _Place()), sep="")
    ["\u0022 1", "12345678901234567890"]
    """
    inside = False
    held = ""
    for piece in pieces:
        place.move(held, piece, inside)
        text = held + piece
        if "\\" in text:
            # After this, every quotation mark opens or closes a string.
            text = text.replace("\\\\", "\\u005c").replace('\\"', "\\u0022")
        parts = text.split('"')
        outside = slice(int(inside), None, 2)
        inside ^= len(parts) % 2 == 0
        # An escape or a number may go on in the next piece.
        last = parts[-1]
        parts[-1] = last.removesuffix("\\") if inside else last.rstrip(_NUMBER_CHARACTERS)
        held = last[len(parts[-1]) :]
        if len(held) > MAX_VALUE_CHARACTERS:
            raise _too_long(name)
        parts[outside] = [_LONG_NUMBER.sub(r'"\g<0>"', part) for part in parts[outside]]
        yield '"'.join(parts)
    place.move(held, "", inside)
    yield _LONG_NUMBER.sub(r'"\g<0>"', held)


def _too_long(name: str) -> InputError:
    return InputError(
        f"The file {name} has a value of more than {MAX_VALUE_CHARACTERS} characters; "
        "give a JSON file saved by exactcycles."
    )
