"""The formats that a polynomial can be written in, and how one is chosen."""

import json
from collections.abc import Callable, Iterator

from exactcycles.arithmetic.rationals import number_text
from exactcycles.formats import exports
from exactcycles.formats.latex import latex_text
from exactcycles.formats.notation import decimal
from exactcycles.formats.suffixes import format_among
from exactcycles.formats.text import polynomial_text
from exactcycles.records.polynomial import Coefficients, Polynomial
from exactcycles.running.whole_files import FilePath, write_whole

FORMAT_VERSION = 1


def json_text(polynomial: Polynomial) -> Iterator[str]:
    p = polynomial
    heading: dict[str, object] = {
        "format": f"exactcycles/{FORMAT_VERSION}",
        "map": p.map,
        "period": p.period,
        "kind": p.kind,
        "variables": p.variables,
    }
    if p.settings:
        heading["set"] = {name: number_text(value) for name, value in p.settings}
    if p.fold is not None:
        heading["fold"] = p.fold
    if p.equals is not None:
        heading["equals"] = number_text(p.equals)
    if p.half:
        heading["half"] = True
    heading["guarantee"] = p.guarantee
    yield json.dumps(heading)[:-1] + ',\n "factors": ['
    for index, factor in enumerate(p.factors):
        facts: dict[str, object] = {"role": factor.role}
        if factor.parent_period is not None:
            facts["parent_period"] = factor.parent_period
        facts |= {"multiplicity": factor.multiplicity, "irreducible": factor.irreducible}
        yield f'{"," if index else ""}\n  {json.dumps(facts)[:-1]}, "coefficients": '
        yield from _json_list(factor.coefficients)
        yield "}"
    yield "]}"


def _json_list(coefficients: Coefficients) -> Iterator[str]:
    yield "["
    for index, entry in enumerate(coefficients):
        comma = ", " if index else ""
        if isinstance(entry, tuple):
            yield comma
            yield from _json_list(entry)
        else:
            yield f'{comma}"{decimal(entry)}"'
    yield "]"


_WRITERS: dict[str, Callable[[Polynomial], Iterator[str]]] = {
    "text": polynomial_text,
    "json": json_text,
    "gp": exports.gp_text,
    "sage": exports.sage_text,
    "mathematica": exports.mathematica_text,
    "maple": exports.maple_text,
    "magma": exports.magma_text,
    "latex": latex_text,
    "sympy": exports.sympy_text,
}

FORMATS = tuple(_WRITERS)


def choose_format(path: FilePath | None, format: str | None) -> str:
    return format_among(FORMATS, path, format)


def render(polynomial: Polynomial, format: str) -> Iterator[str]:
    """The pieces of a whole file, its last line end included."""
    yield from _WRITERS[choose_format(None, format)](polynomial)
    yield "\n"


def save(polynomial: Polynomial, path: FilePath, format: str | None = None) -> None:
    write_whole(path, render(polynomial, choose_format(path, format)))
