"""Reading a JSON document piece by piece, so that its digits are never all in memory."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from flint import fmpz

from exactcycles.errors import InputError, quoted
from exactcycles.formats.reading.decoding import cut_short

MAX_DEPTH = 32
# The parser scans an unfinished string again with each piece, so its length needs a bound.
MAX_VALUE_CHARACTERS = 64_000_000

_NUMBER_CHARACTERS = "0123456789+-.eE"
_LONG_NUMBER = re.compile(r"[-0-9][-+.eE0-9]{17,}")


def read_json(pieces: Iterable[str], name: str) -> Any:
    """The document, with tuples for lists. Under the key "coefficients", digits become ints."""
    events = _events(pieces, name)

    def build(event: str, value: Any, depth: int, digits: bool) -> Any:
        if event == "string":
            return _integer_if_any(value) if digits else value
        if event not in ("start_array", "start_map"):
            return value
        if depth == MAX_DEPTH:
            raise InputError(
                f"The file {name} nests more than {MAX_DEPTH} levels deep; "
                "give a JSON file saved by exactcycles."
            )
        if event == "start_array":
            items = []
            while (item := next(events))[0] != "end_array":
                items.append(build(*item, depth + 1, digits))
            return tuple(items)
        members = {}
        while (key := next(events)[1]) is not None:
            if key in members:
                raise InputError(f"The file {name} has the key {quoted(key)} twice; remove one.")
            members[key] = build(*next(events), depth + 1, key == "coefficients")
        return members

    document = build(*next(events), 0, False)
    # Reading on to the end finds trailing text, and a compressed file's wrong checksum.
    next(events, None)
    return document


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
    unfinished = 0
    try:
        for piece in _long_numbers_quoted(pieces, name):
            if piece:
                parser.send(piece.encode())
            unfinished = 0 if events else unfinished + len(piece.strip())
            if unfinished > MAX_VALUE_CHARACTERS:
                raise _too_long(name)
            yield from events
            events.clear()
    except (ijson.JSONError, UnicodeError):
        raise InputError(
            f"The file {name} is not valid JSON; undo the last edit, or save it again."
        ) from None
    try:
        parser.close()
    except ijson.JSONError:
        raise cut_short(name) from None
    yield from events


def _long_numbers_quoted(pieces: Iterable[str], name: str) -> Iterator[str]:
    r"""The same JSON with long numbers as strings, since ijson fails past 4300 digits.

    >>> print(*_long_numbers_quoted(['["\\" 1', '", 1234567890', "1234567890]"], "f"), sep="")
    ["\u0022 1", "12345678901234567890"]
    """
    inside = False
    held = ""
    for piece in pieces:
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
    yield _LONG_NUMBER.sub(r'"\g<0>"', held)


def _too_long(name: str) -> InputError:
    return InputError(
        f"The file {name} has a value of more than {MAX_VALUE_CHARACTERS} characters; "
        "give a JSON file saved by exactcycles."
    )
