"""The commands that read a file: verify and convert."""

import sys
from typing import Any, BinaryIO

import click

import exactcycles
from exactcycles.cli.console import STANDARD, progress_bar
from exactcycles.cli.delivery import DELIVERY, check_delivery, deliver
from exactcycles.cli.options import FORCE, QUIET, SET, VAR, argument, flag, option
from exactcycles.errors import InputError

_FILE = argument(
    "file", "FILE", "A saved .json or .json.gz, or a plain polynomial; - is standard input."
)
_PLAIN = "For a plain polynomial:"
_DESCRIPTION = (
    option("--map", "MAP", f"{_PLAIN} a name or a formula."),
    option("--period", "N", f"{_PLAIN} its period."),
    option("--kind", "KIND", f"{_PLAIN} the command that gives it, such as onset."),
    VAR,
    SET,
    option("--fold", "FOLD", f"{_PLAIN} the fold of a branching."),
    option("--equals", "Q", f"{_PLAIN} the value of the multiplier."),
    flag("--half", f"{_PLAIN} as for the multiplier command."),
    option("--preperiod", "K", f"{_PLAIN} its preperiod."),
)


def _source(file: str) -> str | BinaryIO:
    if file != STANDARD:
        return file
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing is piped to standard input; give a file's name in place of -.")
    return sys.stdin.buffer


@click.command(params=[_FILE, *_DESCRIPTION, FORCE, QUIET])
def verify(file: str, quiet: bool, **options: Any) -> None:
    """Check a saved polynomial by an independent method; exit 1 if it is wrong."""
    with progress_bar(quiet) as progress:
        verification = exactcycles.verify(_source(file), progress=progress, **options)
    if not quiet:
        print(verification)


@click.command(params=[_FILE, *DELIVERY, *_DESCRIPTION, FORCE, QUIET])
def convert(
    file: str,
    format: str | None,
    output: str | None,
    roots: str | None,
    digits: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    """Write a saved polynomial for another system, or list its roots."""
    check_delivery(output, format, roots, digits)
    polynomial = exactcycles.load(_source(file), **options)
    deliver(polynomial, output, format, quiet, roots, digits, options["force"])
