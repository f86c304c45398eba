"""From a JSON document to a record, trusting nothing in it.

Only the form is checked here. Whether the numbers are right is for `verify` to say.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, get_args

from exactcycles.arithmetic.rationals import exact_number
from exactcycles.errors import InputError, quoted
from exactcycles.formats.json_writer import FORMAT_VERSION
from exactcycles.formats.polynomials.export_names import model_of
from exactcycles.formats.reading.heading import map_conflict, option_conflict
from exactcycles.formats.reading.members import MalformedError, found, printable
from exactcycles.formats.reading.results import kind_of, result_from
from exactcycles.records.polynomial import (
    Coefficients,
    Factor,
    Guarantee,
    Kind,
    Polynomial,
    Role,
)
from exactcycles.records.reports import Report

# Far past anything that can be computed, and small enough for any later arithmetic on them.
MAX_PERIOD = 1000
MAX_COUNT = 1_000_000

KEYS = frozenset(
    {"format", "map", "period", "kind", "variables", "set", "fold", "equals", "half", "preperiod"}
    | {"guarantee", "remarks", "factors"}
    | {"role", "parent_period", "multiplicity", "irreducible", "coefficients"}
)
"""Those that mean something, in the document or in a factor."""


def record_from(document: Any, name: str) -> Polynomial | Report:
    """The record that a document spells; InputError, which names the file, if it spells none."""
    _check_version(document, name)
    try:
        record = kind_of(document)
        return result_from(document, record) if record else _polynomial(document)
    except MalformedError as flaw:
        raise InputError(f"In {name}, {flaw}; correct it or save the file again.") from None
    except InputError as error:
        cause = str(error)
        raise InputError(f"In {name}, {cause[0].lower()}{cause[1:]}") from None


def _check_version(document: Any, name: str) -> None:
    label = document.get("format") if isinstance(document, dict) else None
    version = re.fullmatch(r"exactcycles/([1-9][0-9]{0,8})(\.[0-9]{1,9})?", _text(label))
    if version and (int(version[1]) > FORMAT_VERSION or version[2]):
        raise InputError(
            f"The file {name} has the format {label}, newer than the version {FORMAT_VERSION} "
            "that this release reads; upgrade exactcycles."
        )
    if not version or not ({"factors", "kind"} & document.keys() or kind_of(document)):
        raise InputError(
            f"The file {name} is not a polynomial saved by exactcycles, nor its cycles or windows; "
            "give one written by a command such as `exactcycles onset logistic 3 -o p.json`."
        )


def _text(value: object) -> str:
    return value if isinstance(value, str) else ""


def _polynomial(document: dict[str, Any]) -> Polynomial:
    def given(key: str) -> bool:
        return document.get(key) is not None

    record = Polynomial(
        kind=_choice(document, "kind", get_args(Kind)),
        map=_member(document, "map", str, "text"),
        period=_count(document, "period", MAX_PERIOD),
        variables=_strings(document, "variables", "a list of names"),
        factors=(),
        guarantee=_choice(document, "guarantee", get_args(Guarantee)),
        fold=_count(document, "fold", MAX_COUNT) if given("fold") else None,
        equals=_number(document, "equals") if given("equals") else None,
        half=_flag(document, "half"),
        preperiod=_count(document, "preperiod", MAX_PERIOD, least=0) if given("preperiod") else 0,
        remarks=_remarks(document) if given("remarks") else (),
    )
    if flaw := option_conflict(record):
        raise MalformedError(flaw)
    settings = _member(document, "set", dict, "an object") if given("set") else {}
    values = {parameter: _number(settings, parameter) for parameter in settings}
    model = model_of(record.map, record.kind, record.variables, values)
    if flaw := map_conflict(record, model):
        raise MalformedError(flaw)
    factors = tuple(
        _factor(e, record.variables) for e in _member(document, "factors", tuple, "a list")
    )
    if factors and not record.variables:
        raise MalformedError('with no variable, "factors" must be empty')
    return replace(record, map=model.name, settings=model.fixed, factors=factors)


def _strings(members: Mapping[str, Any], key: str, words: str) -> tuple[str, ...]:
    entries: tuple[str, ...] = _member(members, key, tuple, words)
    if not all(isinstance(entry, str) for entry in entries):
        raise MalformedError(f'"{key}" must be {words}')
    return entries


def _remarks(document: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(map(printable, _strings(document, "remarks", "a list of sentences")))


def _factor(entry: Any, variables: tuple[str, ...]) -> Factor:
    if not isinstance(entry, dict):
        raise MalformedError('each of the "factors" must be an object')
    role = _choice(entry, "role", get_args(Role))
    parent = None
    if role == "branch" or entry.get("parent_period") is not None:
        parent = _count(entry, "parent_period", MAX_PERIOD)
    return Factor(
        variables=variables,
        coefficients=_coefficients(
            _member(entry, "coefficients", tuple, "a list"), len(variables) or 1
        ),
        role=role,
        multiplicity=_count(entry, "multiplicity", MAX_COUNT),
        parent_period=parent,
        irreducible=True if _flag(entry, "irreducible") else None,
    )


def _coefficients(entries: Any, depth: int, outermost: bool = True) -> Coefficients:
    if not isinstance(entries, tuple) or (depth == 1 and tuple in map(type, entries)):
        raise MalformedError('"coefficients" must nest one list deep for each variable')
    if outermost and not entries:
        raise MalformedError('"coefficients" is empty')
    for entry in entries:
        if depth > 1:
            _coefficients(entry, depth - 1, False)
        elif type(entry) is not int:
            raise MalformedError(f"the coefficient {found(entry)} is not written as an integer")
    return entries


def _present(members: Mapping[str, Any], key: str) -> Any:
    if key not in members:
        raise MalformedError(f'the key "{key}" is missing')
    return members[key]


def _member(members: Mapping[str, Any], key: str, expected: type, words: str) -> Any:
    if type(_present(members, key)) is not expected:
        raise MalformedError(f'"{key}" must be {words}, not {found(members[key])}')
    return members[key]


def _choice(members: Mapping[str, Any], key: str, choices: tuple[str, ...]) -> Any:
    words = f"one of {', '.join(choices)}"
    if _member(members, key, str, words) not in choices:
        raise MalformedError(f'"{key}" must be {words}, not {found(members[key])}')
    return members[key]


def _count(members: Mapping[str, Any], key: str, most: int, least: int = 1) -> int:
    value = _present(members, key)
    # Some programs write 3 back as 3.0 or "3".
    spelled = str(value) if isinstance(value, int | Decimal | str) else ""
    whole = re.fullmatch(r"([0-9]{1,9})(\.0*)?", spelled)
    if not whole or not least <= int(whole[1]) <= most:
        raise MalformedError(
            f'"{key}" must be a whole number from {least} to {most}, not {found(value)}'
        )
    return int(whole[1])


def _number(members: Mapping[str, Any], key: str) -> Fraction:
    if isinstance(members[key], tuple | dict):
        raise MalformedError(f"{quoted(key)} must be a number, not {found(members[key])}")
    return exact_number(members[key], f"the value of {quoted(key)}")


def _flag(members: Mapping[str, Any], key: str) -> bool:
    return members.get(key) is not None and bool(_member(members, key, bool, "true or null"))
