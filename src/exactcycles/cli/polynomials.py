"""The commands that compute a polynomial."""

import inspect
import sys
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, Any

import typer

from exactcycles.cli.console import emit, progress_bar, remark, show_reading
from exactcycles.cli.options import (
    Force,
    Format,
    Jobs,
    MapArgument,
    Output,
    PeriodArgument,
    Quiet,
    Set,
    Var,
    output_format,
    settings_from,
)
from exactcycles.formats.polynomials import FORMATS, choose_format, render
from exactcycles.formats.text import description, short_factor_text
from exactcycles.records.polynomial import Factor, Polynomial, terms_of
from exactcycles.running.whole_files import shown

# A terminal gets a factor in full up to about this many characters.
_TERMINAL_CHARACTERS = 1200

_Method = Annotated[
    str | None,
    typer.Option("--method", metavar="roots|matrix", help="By default, the fastest that applies."),
]
_ProveIrreducible = Annotated[
    bool, typer.Option("--prove-irreducible", help="Prove large factors irreducible too.")
]
_Checkpoint = Annotated[
    str | None,
    typer.Option("--checkpoint", metavar="DIR", help="Keep finished pieces, and go on from them."),
]
_Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]


def _compute(
    kind: str,
    *,
    map: MapArgument,
    period: PeriodArgument,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    method: _Method = None,
    prove_irreducible: _ProveIrreducible = False,
    jobs: Jobs = None,
    checkpoint: _Checkpoint = None,
    scheduler: _Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
    **own: Any,
) -> None:
    from exactcycles.api import polynomials

    settings = settings_from(set)
    output_format(FORMATS, output, format)
    show_reading(map, var, settings, quiet)
    with progress_bar(quiet) as progress:
        polynomial = getattr(polynomials, kind)(
            map,
            period,
            var=var,
            set=settings,
            method=method,
            prove_irreducible=prove_irreducible,
            jobs=jobs,
            checkpoint=checkpoint,
            scheduler=scheduler,
            force=force,
            progress=progress,
            **own,
        )
    deliver(polynomial, output, format, quiet)


def _onset() -> None:
    """Where an N-cycle appears (multiplier +1), in labelled factors."""


def _bifurcation() -> None:
    """Where an N-cycle doubles (multiplier -1)."""


def _superstable() -> None:
    """Where an N-cycle has multiplier 0."""


def _multiplier(
    *,
    equals: Annotated[
        str | None, typer.Option("--equals", metavar="Q", help="At this rational multiplier.")
    ] = None,
    half: Annotated[
        bool, typer.Option("--half", help="An odd map's symmetric cycles, over half their length.")
    ] = False,
) -> None:
    """The polynomial in the parameter and lam whose roots in lam are the multipliers."""


def _branching(
    *, fold: Annotated[str, typer.Argument(metavar="FOLD", help="The root of unity's order.")]
) -> None:
    """Where an N-cycle's multiplier is a primitive FOLD-th root of unity."""


def _command(kind: str, declaration: Callable[..., None]) -> Callable[..., None]:
    """A command with the options of `_compute`, then the declaration's own, and its help."""

    def command(**arguments: Any) -> None:
        _compute(kind, **arguments)

    every = [p for f in (_compute, declaration) for p in inspect.signature(f).parameters.values()]
    parameters = [p for p in every if p.kind is p.KEYWORD_ONLY]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {p.name: p.annotation for p in parameters}
    command.__doc__ = declaration.__doc__
    return command


def register(app: typer.Typer) -> None:
    for declaration in (_onset, _bifurcation, _superstable, _multiplier, _branching):
        kind = declaration.__name__.lstrip("_")
        app.command(kind)(_command(kind, declaration))


def deliver(polynomial: Polynomial, output: str | None, format: str | None, quiet: bool) -> None:
    """All of it to a file or a pipe; to a terminal, as much as a person can read."""
    chosen = choose_format(output, format)
    if output is None and chosen == "text" and sys.stdout.isatty():
        emit((line + "\n" for line in _for_a_terminal(polynomial)), None)
    else:
        emit(render(polynomial, chosen), output)
    if polynomial.holds != "at roots":
        values = "every value" if polynomial.holds == "always" else "no value"
        remark(f"The condition holds for {values} of {' and '.join(polynomial.variables)}.", quiet)
    if output is not None:
        remark(f"{description(polynomial)}. Saved in {shown(output)}.", quiet)


def _for_a_terminal(polynomial: Polynomial) -> Iterator[str]:
    yield f"{description(polynomial)}."
    if not polynomial.factors:
        yield "1"
    for factor in polynomial.factors:
        text = short_factor_text(factor) if _is_long(factor) else str(factor)
        alone = len(polynomial.factors) == 1 and (factor.role, factor.multiplicity) == ("main", 1)
        yield text if alone else f"{_label(factor)}:\n  {text}"
    if any(map(_is_long, polynomial.factors)):
        yield "Shortened here; add -o FILE.json or -o FILE.txt to save all of it."


def _is_long(factor: Factor) -> bool:
    terms = islice(terms_of(factor.coefficients), _TERMINAL_CHARACTERS)
    return sum(8 + value.bit_length() * 0.3 for _, value in terms) > _TERMINAL_CHARACTERS


def _label(factor: Factor) -> str:
    parent = f" from period {factor.parent_period}" if factor.parent_period else ""
    power = f", to the power {factor.multiplicity}" if factor.multiplicity > 1 else ""
    return f"{factor.role}{parent}, degree {factor.degree}{power}"
