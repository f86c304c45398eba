"""The commands that read a file: verify and convert."""

import sys
from typing import Any, BinaryIO

import click

import exactcycles
from exactcycles.api.files import refuse_roots
from exactcycles.cli.console import STANDARD, progress_bar
from exactcycles.cli.delivery import DELIVERY, check_delivery, deliver
from exactcycles.cli.options import FORCE, QUIET, SET, VAR, argument, flag, option, output_format
from exactcycles.cli.reports import deliver_report
from exactcycles.errors import InputError
from exactcycles.formats.reports import FORMATS
from exactcycles.records.reports import Report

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
    """Check a saved result by an independent method; exit 1 if it is wrong."""
    with progress_bar(quiet) as progress:
        verification = exactcycles.verify(_source(file), progress=progress, **options)
    if verification.is_partial or not quiet:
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
    """Write a saved result in another format, or list its roots."""
    # What suits no result is refused before a long file is read. CSV suits cycles and windows.
    if roots or digits or not _asks_for_csv(output, format):
        check_delivery(output, format, roots, digits)
    record = exactcycles.load(_source(file), **options)
    if isinstance(record, Report):
        refuse_roots(roots)
        deliver_report(record, output_format(FORMATS, output, format), output, quiet)
    else:
        deliver(record, output, format, quiet, roots, digits, options["force"])


def _asks_for_csv(output: str | None, format: str | None) -> bool:
    try:
        return output_format(FORMATS, output, format) == "csv"
    except InputError:
        return False
