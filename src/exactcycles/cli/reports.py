"""What the commands windows, orbits, locate and cascade share."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactcycles.cli.console import emit, output_width, progress_bar, remark
from exactcycles.cli.options import (
    format_option,
    output_format,
    settings_from,
)
from exactcycles.formats.reports import FORMATS, render, text_lines
from exactcycles.formats.tables import remarks_on
from exactcycles.records.reports import Report

Digits = Annotated[
    str | None,
    typer.Option(
        "--digits", metavar="D", help="Proved decimals; by default 15, or more if needed."
    ),
]
Word = Annotated[
    str | None, typer.Option("--word", metavar="W", help="The window with this kneading word.")
]
Between = Annotated[
    tuple[str, str] | None,
    typer.Option("--between", metavar="LO HI", help="Only windows that reach into this range."),
]
Box = Annotated[
    list[str] | None,
    typer.Option("--box", metavar="LO HI", help="Where cycles lie: once, or once for each state."),
]
"""Each value is "LO HI"; `box_from` parts them."""
Format = Annotated[str | None, format_option(FORMATS)]


def box_from(ranges: list[str] | None) -> list[list[str]] | None:
    """The --box options as the `box` of the Python functions: a pair for each time it is given."""
    return [ends.split() for ends in ranges] if ranges else None


def print_report(
    compute: Callable[..., Report],
    map: str,
    var: str | None,
    set: list[str] | None,
    format: str | None,
    output: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    """Run one of the functions that give a `Report`, and print or save its result."""
    format, settings = output_format(FORMATS, output, format), settings_from(set)
    with progress_bar(quiet) as progress:
        report = compute(map, var=var, set=settings, progress=progress, **options)
    if format == "text":
        emit((line + "\n" for line in text_lines(report, output_width(output))), output)
    else:
        emit(render(report, format), output)
        for note in remarks_on(report):
            remark(note, quiet)
