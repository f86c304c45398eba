"""From a JSON document to a result of `orbits`, `windows`, `locate` or `cascade`.

Each member is read as its field's annotation says, so a new field needs no code here. One with a
default may be missing, as in the files of earlier releases. Only the form is checked.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from flint import fmpz

from exactcycles.arithmetic.rationals import ComplexRational, exact_complex, exact_number
from exactcycles.errors import InputError, quoted
from exactcycles.formats.reading.members import MalformedError, found, printable
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import read_map
from exactcycles.records.reports import (
    Cascade,
    ComplexDecimal,
    Location,
    Orbit,
    Orbits,
    Report,
    Step,
    Window,
    Windows,
)

KINDS: dict[str, type[Report]] = {
    "orbits": Orbits,
    "windows": Windows,
    "locate": Location,
    "cascade": Cascade,
}
"""The record of each command."""

_ROWS: dict[type, tuple[str, type]] = {
    Orbits: ("orbits", Orbit),
    Windows: ("windows", Window),
    Cascade: ("steps", Step),
}
ROW_KEYS = frozenset(key for key, _ in _ROWS.values())

_DECIMAL = r"[0-9]++(?:\.[0-9]*+)?(?:[eE][-+]?[0-9]{1,4})?"
_REAL, _COMPLEX = re.compile(f"[-+]?{_DECIMAL}"), re.compile(f"([-+]?{_DECIMAL})([-+]{_DECIMAL})j")
_WHOLE = re.compile(r"([-+]?)([0-9]++)(?:\.0*+)?")
_LEAST = {"period": 1, "max_period": 1, "multiplicity": 1}
# Far past anything that can be computed, and small enough for any later arithmetic on them.
_MOST = 10**9

_WORDS: dict[Any, str] = {
    NoneType: "null",
    bool: "true or false",
    int: "a whole number",
    str: "text",
    Decimal: "a decimal",
    ComplexDecimal: "a complex decimal",
    Fraction: "a number",
    ComplexRational: "a complex number",
}


class _OtherFormError(Exception):
    """A value is not of the type that was tried."""


@cache
def _fields(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    if record in _ROWS:
        hints["_rows"] = tuple[_ROWS[record][1], ...]  # type: ignore[misc]
    return {field.name: hints[field.name] for field in fields(record)}


def _keys(hint: Any) -> Iterator[str]:
    inner = _fields(hint) if hasattr(hint, "__dataclass_fields__") else {}
    yield from inner
    for each in (*inner.values(), *get_args(hint)):
        yield from _keys(each)


@cache
def result_keys() -> frozenset[str]:
    """Those that mean something, at any depth."""
    return ROW_KEYS.union(["estimates"], *map(_keys, KINDS.values()))


def kind_of(document: Mapping[str, Any]) -> type[Report] | None:
    """The record that a document is of, if it holds numbers and no polynomial."""
    if {"factors", "kind"} & document.keys() or not {"map", "digits"} & document.keys():
        return None
    if "max_period" in document:
        return Location
    return next((record for record, (key, _) in _ROWS.items() if key in document), None)


def result_from(document: Mapping[str, Any], record: type[Report]) -> Report:
    """The record that a document spells; MalformedError or InputError if it spells none."""
    settings, estimates = (document.get(key) or {} for key in ("set", "estimates"))
    for key, value in (("set", settings), ("estimates", estimates)):
        if not isinstance(value, dict):
            raise MalformedError(f'"{key}" must be an object, not {found(value)}')
    members = {**document, **estimates, "settings": tuple(sorted(settings.items()))}
    result: Report = _record(record, members)
    require_shape(result, map_of(result))
    return result


def _record(record: Any, members: Mapping[str, Any]) -> Any:
    values, hints = {}, _fields(record)
    for field in fields(record):
        key = _ROWS[record][0] if field.name == "_rows" else field.name
        if key not in members:
            if field.default is MISSING:
                raise MalformedError(f'the key "{key}" is missing')
            continue
        try:
            value = values[field.name] = _value(hints[field.name], members[key])
        except _OtherFormError as flaw:
            hint, wrong = flaw.args
            name = "set" if key == "settings" else key
            must = "must be" if wrong is members[key] else "must hold"
            raise MalformedError(f'"{name}" {must} {_words(hint)}, not {found(wrong)}') from None
        if type(value) is int and not (least := _LEAST.get(key, 0)) <= value <= _MOST:
            raise MalformedError(f'"{key}" must be from {least} to {_MOST}, not {quoted(value)}')
    if record is Window and ("ends" in values) != ("reaches" in values):
        raise MalformedError('"ends" and "reaches" must come together')
    if (
        record is Window
        and not values["landmarks"]
        and {values["lower"], values["upper"]} != {None}
    ):
        raise MalformedError('"landmarks" must hold the ends of its window')
    return record(**values)


def _value(hint: Any, value: Any) -> Any:
    origin, inner = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        deeper = None
        for each in inner:
            try:
                return _value(each, value)
            except _OtherFormError as flaw:
                deeper = deeper if flaw.args[1] is value else flaw
        raise deeper or _OtherFormError(hint, value)
    if origin is tuple and isinstance(value, tuple):
        each = inner[:1] * len(value) if inner[-1] is ... else inner
        if len(each) == len(value):
            return tuple(map(_value, each, value))
    elif origin is Literal:
        if isinstance(value, str) and value in inner:
            return value
    elif hint in _WORDS:
        if (scalar := _scalar(hint, value)) is not MISSING:
            return scalar
    elif is_dataclass(hint) and isinstance(value, dict):
        return _record(hint, value)
    raise _OtherFormError(hint, value)


def _scalar(hint: Any, value: Any) -> Any:
    if hint in (NoneType, bool, str):
        return MISSING if type(value) is not hint else printable(value) if hint is str else value
    # Other programs write a number back with or without its quotation marks.
    text = str(value).strip() if type(value) in (str, int, Decimal) else ""
    if hint is int and (match := _WHOLE.fullmatch(text)):
        return int(fmpz(match[2])) * (-1 if match[1] == "-" else 1)
    if hint is Decimal and _REAL.fullmatch(text):
        return Decimal(text)
    if hint is ComplexDecimal and (match := _COMPLEX.fullmatch(text)):
        return ComplexDecimal(Decimal(match[1]), Decimal(match[2]))
    if hint is Fraction and (match := re.fullmatch(r"(-?[0-9]+)/(0*[1-9][0-9]*)", text)):
        return Fraction(int(fmpz(match[1])), int(fmpz(match[2])))
    if hint in (Fraction, ComplexRational):
        try:
            return (exact_number if hint is Fraction else exact_complex)(text, "a number")
        except InputError:
            return MISSING
    return MISSING


def _words(hint: Any) -> str:
    origin, inner = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(map(_words, inner)))
    if origin is tuple:
        return "a list" if inner[-1] is ... else f"a list of {len(inner)}"
    return f"one of {', '.join(inner)}" if origin is Literal else _WORDS.get(hint, "an object")


def map_of(result: Report) -> Map:
    """The map of a result, read again from its heading."""
    return read_map(result.map, result.variable, dict(result.settings)).model


def require_shape(result: Report, model: Map) -> None:
    """Raise InputError unless the heading and the points of a result suit its map."""
    rows: Any = [*result.orbits, *result.windows] if isinstance(result, Location) else result
    points = [
        point
        for row in rows
        for name in ("points", "cycle", "exact")
        for point in getattr(row, name, None) or ()
    ]
    points += [getattr(row, name, None) for row in rows for name in ("point", "multiplier")]
    count, has_at = len(model.states), isinstance(result, Orbits | Location)
    flaws = {
        '"variable" is not the one free parameter of the map': model.parameters
        != (() if result.variable is None else (result.variable,)),
        '"states" are not those of the map': result.states not in ((), model.states),
        '"at" must be given if the map has a parameter, and only then': has_at
        and (getattr(result, "at", None) is None) != (not model.parameters),
        "a map with no parameter has no windows": not model.parameters
        and any(not isinstance(row, Orbit) for row in rows),
        "a point or a multiplier does not have one number for each state": any(
            (len(x) if isinstance(x, tuple) else 1) != count for x in points if x is not None
        ),
    }
    for flaw, is_there in flaws.items():
        if is_there:
            raise InputError(f"{flaw[0].upper()}{flaw[1:]}; correct it or save the result again.")
