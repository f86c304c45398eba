"""From what a user types for MAP, --var and --set to a `Map`."""

import unicodedata
from collections.abc import Mapping
from fractions import Fraction

from flint import fmpz_poly

from exactcycles.arithmetic.polynomial_ring import Ratio
from exactcycles.arithmetic.rationals import Rational, exact_number
from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import plain_name
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import NAMED_MAPS, Map, polynomial_map
from exactcycles.maps.typed import read_formula

Settings = Mapping[str, Rational]


def _ratios(*coefficients: list[int], over: int = 1) -> tuple[Ratio, ...]:
    return tuple(Ratio.of(fmpz_poly(c), over) for c in coefficients)


# For each named map of the line, its spellings, the default first.
_SPELLINGS = {
    "logistic": {
        "r": _ratios([], [0, 1], [0, -1]),
        "R": _ratios([0, 1], [], [-1]),
        "T": _ratios([0, 1], [], [-4], over=4),
        "c": _ratios([0, 1], [], [1]),
    },
    "cubic": {"r": _ratios([], [0, 1], [], [-1])},
}


def resolve_map(text: str, var: str | None = None, settings: Settings | None = None) -> Map:
    """The map that `text` names or spells out.

    >>> resolve_map("Hénon", settings={"b": "0.3"}).fixed
    (('b', Fraction(3, 10)),)
    """
    if not isinstance(text, str):
        raise InputError(f"A map is text, such as 'logistic' or 'x^2 + c', not {quoted(text)}.")
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError("Give the parameters to fix as a dictionary, such as {'b': '0.3'}.")
    values = {
        name: exact_number(value, f"the value of {quoted(name)}")
        for name, value in (settings or {}).items()
    }
    name = _without_accents(text.strip()).casefold()
    if name == "henon":
        return _henon(var, values)
    if name in NAMED_MAPS:
        return _named(name, var, values)
    formula = read_formula(text, values)
    if var is not None and plain_name(var) != formula.parameters[0]:
        raise InputError(
            f"This formula's parameter is {formula.parameters[0]}, not {quoted(var)}; "
            "leave out --var."
        )
    return formula


def _without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def _chosen(name: str, var: str | None, choices: list[str]) -> str:
    if var is not None and var not in choices:
        raise InputError(f"The {name} map has no variable {quoted(var)}; use {', '.join(choices)}.")
    return var or choices[0]


def _named(name: str, var: str | None, values: dict[str, Fraction]) -> Map:
    variable = _chosen(name, var, list(_SPELLINGS[name]))
    if values:
        raise InputError(f"The {name} map has only one parameter, so leave out --set.")
    return polynomial_map(name, "x", variable, _SPELLINGS[name][variable])


def _henon(var: str | None, values: dict[str, Fraction]) -> Map:
    for name in values:
        _chosen("Hénon", name, ["a", "A", "b"])
    if len(values) > 1:
        raise InputError("The Hénon map needs a free parameter, so --set only one of a and b.")
    if "A" in values:
        values = {"a": values["A"] / 4}
    if "a" in values:
        if values["a"] == 0:
            raise InputError("With a = 0 the Hénon map is linear; --set another value of a.")
        if var not in (None, "b"):
            raise InputError("With a set, the Hénon map's variable is b; leave out --var.")
        return _free_henon("a").at(values)
    if var == "b":
        raise InputError("For the Hénon map in b alone, fix a and only a, as in --set a=1.4.")
    first = _chosen("Hénon", var, ["a", "A"])
    return _free_henon(first).at(values)


def _free_henon(first: str) -> Map:
    x, y, b = map(symbol, "xyb")
    a = symbol(first) / (4 if first == "A" else 1)
    return Map("henon", ("x", "y"), (first, "b"), (1 + y - a * x**2, b * x))
