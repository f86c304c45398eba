"""Reading a result from a file, to use it, check it or convert it."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from exactcycles.arithmetic.rationals import Rational, Whole
from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.roots import formats_for, render_roots, root_request
from exactcycles.formats.polynomials.writers import render
from exactcycles.formats.reading.decoding import Source, name_of, read_text
from exactcycles.formats.reading.json_stream import read_json
from exactcycles.formats.reading.plain.claim import Claim
from exactcycles.formats.reading.plain.record import read_plain
from exactcycles.formats.reading.results import ROW_KEYS, result_keys
from exactcycles.formats.reading.schema import KEYS, record_from
from exactcycles.formats.suffixes import format_among
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.polynomial import Polynomial
from exactcycles.records.reports import Cascade, Location, Orbits, Report, Windows
from exactcycles.running.progress import Progress, silent
from exactcycles.running.whole_files import FilePath, check_writable, write_whole

if TYPE_CHECKING:
    from exactcycles.records.verification import Verification

# LaTeX too may start with a brace, around a name with a subscript.
_JSON_START = re.compile(r"\s*(?:\[|\{(?!\\?[A-Za-z]+_\{))")


class _Description(TypedDict, total=False):
    map: MapSpec | None
    period: Whole | None
    var: str | None
    set: Settings | None
    fold: Whole | None
    equals: Rational | None
    half: bool
    preperiod: Whole | None
    force: bool


@overload
def load(path: Source, *, kind: Literal["orbits"], **options: Unpack[_Description]) -> Orbits: ...


@overload
def load(path: Source, *, kind: Literal["windows"], **options: Unpack[_Description]) -> Windows: ...


@overload
def load(path: Source, *, kind: Literal["locate"], **options: Unpack[_Description]) -> Location: ...


@overload
def load(path: Source, *, kind: Literal["cascade"], **options: Unpack[_Description]) -> Cascade: ...


@overload
def load(
    path: Source, *, kind: str | None = None, **options: Unpack[_Description]
) -> Polynomial | Any: ...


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
) -> Polynomial | Report:
    """Read a saved result from a file, given by its name or open for reading bytes.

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

    A JSON file says what it holds, and its numbers are taken on trust until you call `verify`.
    Those of `orbits`, `windows`, `locate` and `cascade` give their records; `kind="windows"`
    insists on that one, and tells a type checker so. A plain polynomial needs `map`, `period`
    and `kind`, with the options of that kind's function, and is returned only if it passes the
    check. `force` lifts the size limits.
    """
    claim = Claim(map, period, kind, var, set, fold, equals, half, preperiod)
    record, is_plain = _read(path, claim, force)
    if is_plain:
        _checked(record, force)
    return record


def verify(
    source: Source | Polynomial | Report,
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
    """Check a result, or a file that holds one, by an independent method.

    >>> import exactcycles as ec
    >>> print(verify(ec.bifurcation("logistic", 3)))
    Verified...
    >>> [verdict.claim for verdict in verify(ec.orbits("ricker", 2, at=3)).unchecked]
    ['completeness']

    A polynomial is checked at random parameters modulo random primes, drawn afresh for each call,
    which is not a proof. Of the numbers of `orbits`, `windows`, `locate` and `cascade`, each claim
    is proved again, or is named in `unchecked`. What is wrong raises ComputationError, which names
    the flaw. The options are those of `load`.
    """
    claim = Claim(map, period, kind, var, set, fold, equals, half, preperiod)
    if isinstance(source, Polynomial | Report):
        claim.confirm(source)
        return _checked(source, force, progress)
    return _checked(_read(source, claim, force)[0], force, progress)


def convert(
    source: Source | Polynomial | Report,
    *,
    format: str | None = None,
    output: FilePath | None = None,
    roots: Literal["real", "all"] | None = None,
    digits: Whole | None = None,
    force: bool = False,
) -> str:
    """A result, or a JSON file that holds one, in another format.

    >>> import exactcycles as ec
    >>> print(convert(ec.bifurcation("logistic", 2), format="sympy"), end="")
    r**2 - 2*r - 5
    >>> print(convert(ec.bifurcation("logistic", 2), roots="real", digits=5), end="")
    -1.44949
    3.44949

    The result is what the command would print: the whole text, or with `output` an empty
    string, as the text is then streamed to that file. For a plain polynomial, `load` it first.
    `roots` gives the proved roots, as `Polynomial.roots` does, as text, JSON or CSV. Those are
    also the formats of cycles, windows and cascades.
    """
    request = root_request(roots, digits)
    if output is not None:
        check_writable(output)
    record = source if isinstance(source, Polynomial | Report) else load(source, force=force)
    if isinstance(record, Report):
        from exactcycles.formats import reports

        refuse_roots(request)
        pieces = reports.render(record, format_among(reports.FORMATS, output, format))
    else:
        chosen = format_among(formats_for(request, output, format), output, format)
        if request is None:
            pieces = render(record, chosen)
        else:
            found = record.roots(request.digits, request.real, force=force)
            pieces = render_roots(record, found, chosen)
    if output is None:
        return "".join(pieces)
    write_whole(output, pieces)
    return ""


def refuse_roots(request: object) -> None:
    """Raise InputError if roots are asked of a result that is no polynomial."""
    if request is not None:
        raise InputError("Only a polynomial has roots to list; leave out --roots and --digits.")


def _checked(
    record: Polynomial | Report, force: bool, progress: Progress | None = None
) -> "Verification":
    if isinstance(record, Report):
        from exactcycles.checks.numbers.results import verify_numbers

        return verify_numbers(record, force, progress or silent)
    from exactcycles.checks.verification import verify_polynomial

    return verify_polynomial(record, force, progress or silent)


def _read(path: Source, claim: Claim, force: bool) -> tuple[Polynomial | Report, bool]:
    """The file's record, unchecked, and whether the file is a plain polynomial."""
    with closing(read_text(path, force=force)) as pieces:
        start = _first_content(pieces)
        name = name_of(path)
        if not start:
            raise InputError(f"The file {name} is empty; copy or save it again.")
        text = chain([start], pieces)
        if _JSON_START.match(start):
            record = record_from(read_json(text, name, KEYS | result_keys(), ROW_KEYS), name)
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
