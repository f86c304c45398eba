"""The commands that compute a polynomial."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactcycles.cli.console import progress_bar, show_reading
from exactcycles.cli.delivery import deliver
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
from exactcycles.formats.polynomials import FORMATS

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
