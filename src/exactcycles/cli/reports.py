"""What the commands windows, orbits, locate and cascade share."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactcycles.cli.console import emit, progress_bar, remark, show_reading
from exactcycles.cli.options import (
    output_format,
    settings_from,
)
from exactcycles.formats.reports import FORMATS, render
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
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="text, json or csv; by default, -o's suffix."),
]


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
    show_reading(map, var, settings, quiet)
    with progress_bar(quiet) as progress:
        report = compute(map, var=var, set=settings, progress=progress, **options)
    emit(render(report, format), output)
    if format != "text":
        for note in report.notes:
            remark(note, quiet)
