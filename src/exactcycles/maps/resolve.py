"""From what a user gives for MAP, --var and --set to a `Map`."""

import logging
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, Protocol, SupportsFloat

from exactcycles.arithmetic.rationals import Rational, exact_number
from exactcycles.errors import InputError, listed, quoted
from exactcycles.formulas.as_typed import remembering, typed_formula
from exactcycles.formulas.names import plain_name
from exactcycles.formulas.symbolic import is_symbolic, symbol_name, symbolic_text
from exactcycles.maps.model import Map
from exactcycles.maps.named import NAMED_MAPS, SUGGESTIONS, NamedMap, ParameterRoles
from exactcycles.maps.typed import MapReading, read_formula

__all__ = ["MapReading", "MapSpec", "Settings", "read_map", "resolve_map"]


class _Symbolic(Protocol):
    """A SymPy expression, `Lambda` or `Eq`."""

    @property
    def free_symbols(self) -> Any:
        """The symbols that it holds."""


MapSpec = str | Map | _Symbolic | Sequence[_Symbolic | SupportsFloat]
"""A name, a formula, a SymPy object or a list of them, or a map that has been read."""

Settings = Mapping[Any, Rational]
"""Values of parameters, by name or by SymPy symbol."""

_log = logging.getLogger("exactcycles")


def resolve_map(text: MapSpec, var: str | None = None, settings: Settings | None = None) -> Map:
    """The map that `text` names or spells out. How it was read goes to the logger `exactcycles`.

    >>> resolve_map("Hénon", settings={"b": "0.3"}).fixed
    (('b', Fraction(3, 10)),)
    """
    reading = read_map(text, var, settings)
    if reading.summary and not isinstance(text, Map):
        _log.info("%s", reading.summary)
    for remark in reading.remarks:
        _log.warning("%s", remark)
    return reading.model


def read_map(text: MapSpec, var: str | None = None, settings: Settings | None = None) -> MapReading:
    r"""The map that `text` names or spells out, with remarks on its reading. Nothing is logged.

    >>> reading = read_map(r"P_{n+1} = P_n^2 + c \qquad (3)")
    >>> reading.summary, reading.remarks
    ('Read as P -> P^2 + c, in c.', ("Left out '(3)', which is no part of the map.",))
    """
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError("Give the parameters to fix as a dictionary, such as {'b': '0.3'}.")
    var = symbol_name(var)
    values: dict[str, Fraction] = {}
    typed: dict[Fraction, str] = {}
    for key, value in (settings or {}).items():
        number = exact_number(value, f"the value of {quoted(key)}")
        if values.setdefault(symbol_name(key), number) != number:
            raise InputError(f"The parameter {quoted(key)} has two values; --set it only once.")
        if isinstance(value, str | float | Decimal):
            typed[number] = "".join(str(value).replace("−", "-").split())
    if isinstance(text, Map):
        if var is None and not values:
            return MapReading(text)
        values = dict(text.fixed) | values
        text = text.name
    if is_symbolic(text):
        text = symbolic_text(text)
    if not isinstance(text, str):
        raise InputError(
            "A map is text, such as 'logistic' or 'x^2 + c', or a SymPy expression, not "
            f"{quoted(text)}."
        )
    name = re.sub(r"[-_\s]+", "-", _without_accents(text.strip()).casefold())
    if named := NAMED_MAPS.get(name):
        roles = named.roles
        model = _by_roles(named, roles, var, values) if roles else _named(named, var, values)
        if typed:
            model = replace(model, name=remembering(model.name, model.name, typed))
        return MapReading(model)
    try:
        reading = read_formula(typed_formula(text), values, typed)
    except InputError:
        _refuse_as_word(text.strip())
        raise
    free = reading.model.parameters
    if var is not None and plain_name(var) not in free:
        has = f"parameters are {listed(free)}" if free[1:] else f"parameter is {listed(free)}"
        cause = f"This formula's {has}, not" if free else "This formula has no parameter"
        raise InputError(f"{cause} {quoted(var)}; leave out --var.")
    return reading


def _without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def _refuse_as_word(text: str) -> None:
    """What fails as a formula and is only words was meant as the name of a map."""
    if not re.fullmatch(r"[^\W\d_]{3,}(?:[-_ ][^\W\d_]{3,})*[0-9]?", text):
        return
    import difflib

    words = [text[:40].casefold(), *re.findall(r"[^\W\d_]+", text[:40].casefold())]
    close = [c for word in words for c in difflib.get_close_matches(word, SUGGESTIONS, 1, 0.7)]
    hint = f" (did you mean {quoted(SUGGESTIONS[close[0]])}?)" if close else ""
    raise InputError(
        f"Unknown map {quoted(text)}{hint}; use {', '.join(NAMED_MAPS)} or a formula such as "
        "'1 - a*x^2'."
    ) from None


@cache
def _free_map(name: str, variable: str) -> Map:
    named = NAMED_MAPS[name]
    return replace(read_formula(named.variants.get(variable, named.formula), {}).model, name=name)


def _chosen(name: str, var: str | None, choices: list[str]) -> str:
    if var is not None and var not in choices:
        raise InputError(f"The {name} map has no variable {quoted(var)}; use {', '.join(choices)}.")
    return var or choices[0]


def _named(named: NamedMap, var: str | None, values: dict[str, Fraction]) -> Map:
    choices = [named.parameter, *named.variants, *dict(named.settings)]
    for name in (var, *values):
        _chosen(named.name, name, choices)
    model = _free_map(named.name, var or next(iter(values), named.parameter))
    if others := [name for name in values if name not in model.parameters]:
        raise InputError(
            f"{listed([*model.parameters, *others])} are forms of the {named.name} map's one "
            "parameter; use only one of them."
        )
    if var in values:
        raise InputError(f"The parameter {var} is set, so it cannot vary; leave out --var.")
    return model.at(dict(sorted(values.items())))


def _by_roles(
    named: NamedMap, roles: ParameterRoles, var: str | None, values: dict[str, Fraction]
) -> Map:
    a, b, (multiple, factor), title = roles.leading, roles.determinant, roles.multiple, named.title
    for name in (var, *values):
        _chosen(title, name, [a, multiple, b])
    if multiple in values:
        if a in values:
            raise InputError(
                f"The {title} map's {multiple} is {factor}{a}; --set only one of them."
            )
        values[a] = values.pop(multiple) / factor
    if a in values:
        if values[a] == 0:
            raise InputError(f"With {a} = 0 the {title} map is linear; --set another value of {a}.")
        if var is not None and (var != b or b in values):
            cause = "has no variable" if b in values else f"has only the variable {b}"
            raise InputError(
                f"With {listed(sorted(values))} set, the {title} map {cause}; leave out --var."
            )
        return _free_map(named.name, a).at(dict(sorted(values.items())))
    if var == b:
        raise InputError(
            f"For the {title} map in {b} alone, fix {a} and only {a}, as in --set {a}=1.4."
        )
    return _free_map(named.name, var or a).at(values)
