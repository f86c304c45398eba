"""The commands that compute a polynomial."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactcycles.cli.console import progress_bar
from exactcycles.cli.delivery import RootDigits, Roots, check_delivery, deliver
from exactcycles.cli.options import (
    Checkpoint,
    Force,
    Format,
    Jobs,
    MapArgument,
    Output,
    PeriodArgument,
    Quiet,
    Scheduler,
    Set,
    Var,
    settings_from,
)
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.maps.requirements import require_algebraic
from exactcycles.maps.resolve import resolve_map

_Method = Annotated[
    str | None,
    typer.Option(
        "--method", metavar="NAME", help="roots, matrix or elimination; by default, by estimate."
    ),
]
_ProveIrreducible = Annotated[
    bool, typer.Option("--prove-irreducible", help="Prove large factors irreducible too.")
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
    roots: Roots = None,
    digits: RootDigits = None,
    method: _Method = None,
    prove_irreducible: _ProveIrreducible = False,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
    **own: Any,
) -> None:
    from exactcycles.api import polynomials

    settings = settings_from(set)
    check_delivery(output, format, roots, digits)
    with progress_bar(quiet) as progress:
        model = resolve_map(map, var, settings)
        if roots:
            from exactcycles.exact.roots.listing import require_one_variable

            require_algebraic(model)
            require_one_variable(variables_of(model, kind, own.get("equals")), kind)
        polynomial = getattr(polynomials, kind.replace("-", "_"))(
            model,
            period,
            method=method,
            prove_irreducible=prove_irreducible,
            jobs=jobs,
            checkpoint=checkpoint,
            scheduler=scheduler,
            force=force,
            progress=progress,
            **own,
        )
    deliver(polynomial, output, format, quiet, roots, digits)


def _onset() -> None:
    """Where an N-cycle appears (multiplier +1), in labelled factors."""


def _bifurcation() -> None:
    """Where an N-cycle doubles (multiplier -1)."""


def _superstable() -> None:
    """Where an N-cycle has multiplier 0; with several states, trace 0."""


def _multiplier(
    *,
    equals: Annotated[
        str | None, typer.Option("--equals", metavar="Q", help="At this rational multiplier.")
    ] = None,
    half: Annotated[
        bool, typer.Option("--half", help="An odd map's symmetric cycles, over half their length.")
    ] = False,
) -> None:
    """The polynomial in the parameters and lam whose roots in lam are the multipliers."""


def _branching(
    *, fold: Annotated[str, typer.Argument(metavar="FOLD", help="The root of unity's order.")]
) -> None:
    """Where an N-cycle's multiplier is a primitive FOLD-th root of unity."""


def _neimark_sacker() -> None:
    """Where two eigenvalues of an N-cycle have product 1."""


def _dynatomic(
    *,
    preperiod: Annotated[
        str, typer.Option("--preperiod", metavar="K", help="Points that reach a cycle in K steps.")
    ] = "0",
) -> None:
    """The points of period N, as a polynomial in the state and the parameters."""


def _misiurewicz(
    *,
    preperiod: Annotated[
        str, typer.Option("--preperiod", metavar="K", help="The steps before the cycle is reached.")
    ],
) -> None:
    """Where a critical point reaches an N-cycle after exactly K steps."""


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
    """Add the commands."""
    conditions = (_onset, _bifurcation, _superstable, _multiplier, _branching, _neimark_sacker)
    for declaration in (*conditions, _dynatomic, _misiurewicz):
        kind = declaration.__name__.lstrip("_").replace("_", "-")
        app.command(kind)(_command(kind, declaration))
