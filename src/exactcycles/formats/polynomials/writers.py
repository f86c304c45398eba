"""The formats that a polynomial can be written in, and how one is chosen."""

from collections.abc import Callable, Iterable, Iterator

from exactcycles.arithmetic.rationals import number_text
from exactcycles.formats.json_writer import FORMAT_NAME, LongIntegers, json_document
from exactcycles.formats.polynomials import exports
from exactcycles.formats.polynomials.latex import latex_text
from exactcycles.formats.polynomials.text import polynomial_text
from exactcycles.formats.suffixes import format_among
from exactcycles.records.polynomial import Factor, Polynomial
from exactcycles.running.whole_files import FilePath, write_whole


def json_text(polynomial: Polynomial, **lists: Iterable[object]) -> Iterator[str]:
    """The pieces of the JSON form, with no line end. Further `lists` follow the factors."""
    p = polynomial
    heading: dict[str, object] = {
        "format": FORMAT_NAME,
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
    if p.preperiod:
        heading["preperiod"] = p.preperiod
    if p.half:
        heading["half"] = True
    heading["guarantee"] = p.guarantee
    if p.remarks:
        heading["remarks"] = p.remarks
    return json_document(heading, {"factors": map(_factor_facts, p.factors), **lists})


def _factor_facts(factor: Factor) -> dict[str, object]:
    parent = {} if factor.parent_period is None else {"parent_period": factor.parent_period}
    return {
        "role": factor.role,
        **parent,
        "multiplicity": factor.multiplicity,
        "irreducible": factor.irreducible,
        "coefficients": LongIntegers(factor.coefficients),
    }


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
    """The format that is asked for, else the one that the suffix stands for, else text."""
    return format_among(FORMATS, path, format)


def render(polynomial: Polynomial, format: str) -> Iterator[str]:
    """The pieces of a whole file, its last line end included."""
    yield from _WRITERS[choose_format(None, format)](polynomial)
    yield "\n"


def save(polynomial: Polynomial, path: FilePath, format: str | None = None) -> None:
    """Write the polynomial to a file, whole or not at all."""
    write_whole(path, render(polynomial, choose_format(path, format)))
