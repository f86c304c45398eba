"""A polynomial's roots as text, JSON and CSV."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactcycles.arithmetic.rationals import MAX_DIGITS, Whole, whole_number
from exactcycles.errors import InputError, quoted
from exactcycles.formats.csv_writer import csv_lines
from exactcycles.formats.polynomials.writers import FORMATS, json_text
from exactcycles.formats.suffixes import format_among
from exactcycles.records.polynomial import Polynomial
from exactcycles.records.roots import Root
from exactcycles.running.whole_files import FilePath

ROOT_FORMATS = ("text", "json", "csv")
_DEFAULT_DIGITS = 15


class RootRequest(NamedTuple):
    """What --roots and --digits ask for."""

    real: bool
    digits: int


def root_request(roots: str | None, digits: Whole | None) -> RootRequest | None:
    """The request that these options make; None if they ask for no roots."""
    if roots is None:
        if digits is not None:
            raise InputError("Only roots have digits; add --roots real or --roots all.")
        return None
    if roots not in ("real", "all"):
        raise InputError(f"Give --roots as real or all, not {quoted(roots)}.")
    return RootRequest(roots == "real", _DEFAULT_DIGITS if digits is None else root_digits(digits))


def root_digits(digits: object) -> int:
    """The number of decimals that a user asks for."""
    count = whole_number(digits, "the number of digits", least=0)
    if count > MAX_DIGITS:
        raise InputError(f"Ask for at most {MAX_DIGITS} digits of a root, not {quoted(count)}.")
    return count


def formats_for(
    request: RootRequest | None, path: FilePath | None, format: str | None
) -> tuple[str, ...]:
    """The formats of roots or of polynomials; InputError if one of the other sort is asked for."""
    try:
        asked = format_among((*FORMATS, "csv"), path, format)
    except InputError:
        asked = "text"
    if request is None and asked == "csv":
        raise InputError("Only roots are written as CSV; add --roots all, or use another format.")
    if request and asked not in ROOT_FORMATS:
        raise InputError(f"Roots are written as text, json or csv; for {asked}, leave out --roots.")
    return ROOT_FORMATS if request else FORMATS


def render_roots(polynomial: Polynomial, roots: Sequence[Root], format: str) -> Iterator[str]:
    """The pieces of a whole file: in JSON the polynomial with its roots, else the roots alone."""
    if format == "text":
        yield from (f"{root}\n" for root in roots)
        return
    rows = ((str(root), root.factor, root.multiplicity) for root in roots)
    keys = ("value", "factor", "multiplicity")
    if format == "csv":
        yield from csv_lines([keys, *rows])
        return
    yield from json_text(polynomial, roots=(dict(zip(keys, row, strict=True)) for row in rows))
    yield "\n"
