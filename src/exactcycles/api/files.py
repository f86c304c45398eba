"""Reading a polynomial from a file, to use it, check it or convert it."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from typing import TYPE_CHECKING, Literal

from exactcycles.arithmetic.rationals import Rational, Whole
from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.roots import formats_for, render_roots, root_request
from exactcycles.formats.polynomials.writers import render
from exactcycles.formats.reading.decoding import Source, name_of, read_text
from exactcycles.formats.reading.json_stream import read_json
from exactcycles.formats.reading.plain.claim import Claim
from exactcycles.formats.reading.plain.record import read_plain
from exactcycles.formats.reading.schema import KEYS, record_from
from exactcycles.formats.suffixes import format_among
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.polynomial import Polynomial
from exactcycles.running.progress import Progress, silent
from exactcycles.running.whole_files import FilePath, check_writable, write_whole

if TYPE_CHECKING:
    from exactcycles.records.verification import Verification

# LaTeX too may start with a brace, around a name with a subscript.
_JSON_START = re.compile(r"\s*(?:\[|\{(?!\\?[A-Za-z]+_\{))")


def load(
    path: Source,
    *,
    map: MapSpec | None = None,
    period: Whole | None = None,
    kind: str | None = None,
    var: str | None = None,
    set: Settings | None = None,
    fold: Whole | None = None,
    equals: Rational | None = None,
    half: bool = False,
    preperiod: Whole | None = None,
    force: bool = False,
) -> Polynomial:
    """Read a polynomial from a file, given by its name or open for reading bytes.

    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "p.txt")
    >>> _ = path.write_text("5/4 - R")
    >>> p = load(path, map="logistic", period=2, kind="bifurcation")
    >>> str(p), p.guarantee
    ('4*R - 5', 'checked')
    >>> p.save(path.with_name("p.json.gz"))
    >>> load(path.with_name("p.json.gz")) == p
    True
    >>> folder.cleanup()

    A JSON file says what it holds, and its coefficients are taken on trust until you call
    `verify`. A plain polynomial needs `map`, `period` and `kind`, with the options of that
    kind's function, and is returned only if it passes the check. `force` lifts the size limits.
    """
    claim = Claim(map, period, kind, var, set, fold, equals, half, preperiod)
    record, is_plain = _read(path, claim, force)
    if is_plain:
        _checked(record, force)
    return record


def verify(
    source: Source | Polynomial,
    *,
    map: MapSpec | None = None,
    period: Whole | None = None,
    kind: str | None = None,
    var: str | None = None,
    set: Settings | None = None,
    fold: Whole | None = None,
    equals: Rational | None = None,
    half: bool = False,
    preperiod: Whole | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> "Verification":
    """Check a polynomial, or a file that holds one, by an independent method.

    >>> import exactcycles as ec
    >>> print(verify(ec.bifurcation("logistic", 3)))
    Verified...

    It is a check at random parameters modulo random primes, drawn afresh for each call, and not a
    proof. A wrong polynomial raises ComputationError, which names the flaw.
    The options are those of `load`.
    """
    claim = Claim(map, period, kind, var, set, fold, equals, half, preperiod)
    if isinstance(source, Polynomial):
        claim.confirm(source)
        return _checked(source, force, progress)
    return _checked(_read(source, claim, force)[0], force, progress)


def convert(
    source: Source | Polynomial,
    *,
    format: str | None = None,
    output: FilePath | None = None,
    roots: Literal["real", "all"] | None = None,
    digits: Whole | None = None,
    force: bool = False,
) -> str:
    """A polynomial, or a JSON file that holds one, in another format.

    >>> import exactcycles as ec
    >>> print(convert(ec.bifurcation("logistic", 2), format="sympy"), end="")
    r**2 - 2*r - 5
    >>> print(convert(ec.bifurcation("logistic", 2), roots="real", digits=5), end="")
    -1.44949
    3.44949

    The result is what the command would print: the whole text, or with `output` an empty
    string, as the text is then streamed to that file. For a plain polynomial, `load` it first.
    `roots` gives the proved roots, as `Polynomial.roots` does, as text, JSON or CSV.
    """
    request = root_request(roots, digits)
    chosen = format_among(formats_for(request, output, format), output, format)
    if output is not None:
        check_writable(output)
    record = source if isinstance(source, Polynomial) else load(source, force=force)
    if request is None:
        pieces = render(record, chosen)
    else:
        pieces = render_roots(
            record, record.roots(request.digits, request.real, force=force), chosen
        )
    if output is None:
        return "".join(pieces)
    write_whole(output, pieces)
    return ""


def _checked(record: Polynomial, force: bool, progress: Progress | None = None) -> "Verification":
    from exactcycles.checks.verification import verify_polynomial

    return verify_polynomial(record, force, progress or silent)


def _read(path: Source, claim: Claim, force: bool) -> tuple[Polynomial, bool]:
    """The file's record, unchecked, and whether the file is a plain polynomial."""
    with closing(read_text(path, force=force)) as pieces:
        start = _first_content(pieces)
        name = name_of(path)
        if not start:
            raise InputError(f"The file {name} is empty; copy or save it again.")
        text = chain([start], pieces)
        if _JSON_START.match(start):
            record = record_from(read_json(text, name, KEYS), name)
            claim.confirm(record)
            return record, False
        if claim.map is claim.period is claim.kind is None:
            raise InputError(
                f"The file {name} starts with {quoted(start.lstrip()[:20].splitlines()[0])}, so it "
                "is not JSON saved by exactcycles; if it holds a plain polynomial, say which with "
                "--map, --period and --kind."
            )
        return read_plain(text, name, claim, force=force), True


def _first_content(pieces: Iterator[str]) -> str:
    return next((piece for piece in pieces if piece and not piece.isspace()), "")
