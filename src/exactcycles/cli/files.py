"""The commands that read a file: verify and convert."""

import sys
from typing import Annotated, BinaryIO

import typer

from exactcycles.api import files as loading
from exactcycles.cli.console import STANDARD, progress_bar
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
from exactcycles.errors import InputError


def _plain_option(flag: str, metavar: str | None, help: str) -> object:
    return typer.Option(flag, metavar=metavar, help=f"For a plain polynomial: {help}")


_File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A saved .json or .json.gz, or a plain polynomial; - is standard input.",
    ),
]
_Map = Annotated[str | None, _plain_option("--map", "MAP", "a name or a formula.")]
_Period = Annotated[str | None, _plain_option("--period", "N", "its period.")]
_Kind = Annotated[
    str | None,
    _plain_option("--kind", "KIND", "the command that gives it, such as onset."),
]
_Fold = Annotated[str | None, _plain_option("--fold", "FOLD", "the fold of a branching.")]
_Equals = Annotated[str | None, _plain_option("--equals", "Q", "the value of the multiplier.")]
_Half = Annotated[bool, _plain_option("--half", None, "as for the multiplier command.")]
_Preperiod = Annotated[str | None, _plain_option("--preperiod", "K", "its preperiod.")]


def _source(file: str) -> str | BinaryIO:
    if file != STANDARD:
        return file
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing is piped to standard input; give a file's name in place of -.")
    return sys.stdin.buffer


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
    preperiod: _Preperiod = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Check a saved polynomial by an independent method; exit 1 if it is wrong."""
    with progress_bar(quiet) as progress:
        verification = loading.verify(
            _source(file),
            map=map,
            period=period,
            kind=kind,
            var=var,
            set=settings_from(set),
            fold=fold,
            equals=equals,
            half=half,
            preperiod=preperiod,
            force=force,
            progress=progress,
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
    preperiod: _Preperiod = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Write a saved polynomial for another system, or list its roots."""
    check_delivery(output, format, roots, digits)
    polynomial = loading.load(
        _source(file),
        map=map,
        period=period,
        kind=kind,
        var=var,
        set=settings_from(set),
        fold=fold,
        equals=equals,
        half=half,
        preperiod=preperiod,
        force=force,
    )
    deliver(polynomial, output, format, quiet, roots, digits)


def register(app: typer.Typer) -> None:
    """Add these commands to the program."""
    app.command()(verify)
    app.command()(convert)
