"""The names of a record's variables, here and in other algebra systems."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import chain, count

from exactcycles.maps.model import Map
from exactcycles.maps.resolve import read_map

_GREEK_LOWER = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξοπρςστυφχψω"
}
GREEK = _GREEK_LOWER | {letter.upper(): name.title() for letter, name in _GREEK_LOWER.items()}

# Each system reserves hundreds of words, and more with each release, so we list the names that
# none of them reserves. P is left out because the scripts assign the polynomial to it.
_FREE_EVERYWHERE = re.compile(
    r"[a-z][0-9]*|[ABFGHJLMRT-Z]|lam|alpha|delta|epsilon|iota|kappa|mu|nu|xi|rho|tau|phi|chi"
)


def multiplier_name(model: Map) -> str:
    """The variable that stands for the multiplier, or for the trace of a map that names it.

    It is the first of lam, mu, nu, lam1, lam2, ... that is no spelling of a parameter.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> multiplier_name(resolve_map("logistic")), multiplier_name(resolve_map("henon"))
    ('lam', 'theta')
    """
    if model.trace_name:
        return model.trace_name
    taken = {"lam" if name == "lambda" else name for name in map(in_ascii, model.parameters)}
    names = chain(("lam", "mu", "nu"), (f"lam{k}" for k in count(1)))
    return next(name for name in names if name not in taken)


def variables_of(model: Map, kind: str, equals: Fraction | None) -> tuple[str, ...]:
    """The variables of this map's polynomials of this kind, in order. There may be none."""
    if kind == "dynatomic":
        return (model.states[0], *model.parameters)
    if kind == "multiplier" and equals is None:
        return (*model.parameters, multiplier_name(model))
    return model.parameters


def model_of(
    name: str, kind: str, variables: tuple[str, ...], settings: Mapping[str, Fraction]
) -> Map:
    """The map of a record with this heading. Its variables tell a named map's spelling."""
    model = read_map(name, None, settings).model
    parameters = variables[kind == "dynatomic" :]
    if model.is_named and model.parameters and parameters[:1] not in ((), model.parameters[:1]):
        return read_map(name, parameters[0], settings).model
    return model


def is_free_everywhere(name: str) -> bool:
    """Whether every system that we export to reads this name as a plain variable."""
    return _FREE_EVERYWHERE.fullmatch(name) is not None


def in_ascii(name: str) -> str:
    """A name in ASCII letters, digits and underscores, starting with a letter.

    >>> in_ascii("μ"), in_ascii("r₁"), in_ascii("ж")
    ('mu', 'r1', 'u0436')
    """
    spelled = "".join(
        c if c.isascii() and (c.isalnum() or c == "_") else GREEK.get(c, f"u{ord(c):04x}")
        for c in unicodedata.normalize("NFKC", name)
    )
    return spelled if spelled[:1].isalpha() else "v" + spelled


def with_underscore(name: str) -> str:
    """No system reserves a name that ends in an underscore or in a numeric subscript."""
    return name if re.fullmatch(r"[A-Za-z]+_[0-9]+", name) else name + "_"


def with_prefix(name: str) -> str:
    """For Mathematica, whose own names start with a capital and where `_` makes a pattern."""
    joined = name.replace("_", "")
    return joined if is_free_everywhere(joined) else "var" + joined


def foreign_names(
    variables: tuple[str, ...], also_free: Collection[str], escape: Callable[[str], str]
) -> tuple[str, ...]:
    """Distinct names that another system reads as plain variables.

    >>> foreign_names(("μ", "I", "theta"), ["theta"], with_underscore)
    ('mu', 'I_', 'theta')
    """
    names: list[str] = []
    for name in map(in_ascii, variables):
        if not is_free_everywhere(name) and name not in also_free:
            name = escape(name)
        while name in names:
            name += "0"
        names.append(name)
    return tuple(names)


def exported_names(variables: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The ways in which other systems' files may spell these variables."""
    plain = tuple(map(in_ascii, variables))
    escaped = [tuple(map(escape, plain)) for escape in (with_underscore, with_prefix)]
    distinct = [foreign_names(variables, (), escape) for escape in (with_underscore, with_prefix)]
    return [*distinct, foreign_names(variables, plain, with_underscore), *escaped]
