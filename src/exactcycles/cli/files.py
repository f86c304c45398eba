"""The commands that read a file: verify and convert."""

from typing import Annotated

import typer

from exactcycles.api import files as loading
from exactcycles.cli.delivery import RootDigits, Roots, check_delivery, deliver
from exactcycles.cli.options import (
    Force,
    Format,
    Output,
    Quiet,
    Set,
    Var,
    settings_from,
)


def _plain_option(flag: str, metavar: str | None, help: str) -> object:
    return typer.Option(flag, metavar=metavar, help=f"For a plain polynomial: {help}")


_File = Annotated[
    str, typer.Argument(metavar="FILE", help="A saved .json or .json.gz, or a plain polynomial.")
]
_Map = Annotated[str | None, _plain_option("--map", "MAP", "logistic, cubic, henon or a formula.")]
_Period = Annotated[str | None, _plain_option("--period", "N", "its period.")]
_Kind = Annotated[
    str | None,
    _plain_option("--kind", "KIND", "onset, bifurcation, superstable, multiplier or branching."),
]
_Fold = Annotated[str | None, _plain_option("--fold", "FOLD", "the fold of a branching.")]
_Equals = Annotated[str | None, _plain_option("--equals", "Q", "the value of the multiplier.")]
_Half = Annotated[bool, _plain_option("--half", None, "as for the multiplier command.")]


def verify(
    file: _File,
    map: _Map = None,
    period: _Period = None,
    kind: _Kind = None,
    var: Var = None,
    set: Set = None,
    fold: _Fold = None,
    equals: _Equals = None,
    half: _Half = False,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Check a saved polynomial by an independent method; exit 1 if it is wrong."""
    verification = loading.verify(
        file,
        map=map,
        period=period,
        kind=kind,
        var=var,
        set=settings_from(set),
        fold=fold,
        equals=equals,
        half=half,
        force=force,
    )
    if not quiet:
        print(verification)


def convert(
    file: _File,
    format: Format = None,
    output: Output = None,
    roots: Roots = None,
    digits: RootDigits = None,
    map: _Map = None,
    period: _Period = None,
    kind: _Kind = None,
    var: Var = None,
    set: Set = None,
    fold: _Fold = None,
    equals: _Equals = None,
    half: _Half = False,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Write a saved polynomial for another system, or list its roots."""
    check_delivery(output, format, roots, digits)
    polynomial = loading.load(
        file,
        map=map,
        period=period,
        kind=kind,
        var=var,
        set=settings_from(set),
        fold=fold,
        equals=equals,
        half=half,
        force=force,
    )
    deliver(polynomial, output, format, quiet, roots, digits)


def register(app: typer.Typer) -> None:
    app.command()(verify)
    app.command()(convert)
