"""The commands windows, orbits, locate and cascade."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactcycles.cli.console import emit, progress_bar, remark, show_reading
from exactcycles.cli.options import (
    Force,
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
from exactcycles.dynamics import api
from exactcycles.dynamics.formats import FORMATS, render
from exactcycles.dynamics.records import Report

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


def _print(
    compute: Callable[..., Report],
    map: str,
    var: str | None,
    set: list[str] | None,
    format: str | None,
    output: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    format, settings = output_format(FORMATS, output, format), settings_from(set)
    show_reading(map, var, settings, quiet)
    with progress_bar(quiet) as progress:
        report = compute(map, var=var, set=settings, progress=progress, **options)
    emit(render(report, format), output)
    if format != "text":
        for note in report.notes:
            remark(note, quiet)


def windows(
    map: MapArgument,
    period: PeriodArgument,
    digits: Digits = None,
    first: Annotated[
        bool, typer.Option("--first", help="Only the first window on the way to chaos.")
    ] = False,
    word: Word = None,
    between: Between = None,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Where the cycles of period N are stable, to proved digits."""
    choice: dict[str, Any] = {"period": period, "first": first, "word": word, "between": between}
    shared = map, var, set, format, output, quiet
    _print(api.windows, *shared, digits=digits, jobs=jobs, force=force, **choice)


def orbits(
    map: MapArgument,
    period: PeriodArgument,
    at: Annotated[str, typer.Option("--at", metavar="VALUE", help="The parameter, exactly.")],
    digits: Digits = None,
    complex: Annotated[bool, typer.Option("--complex", help="Complex cycles too.")] = False,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The cycles of period N at one parameter, and their stability."""
    shared = map, var, set, format, output, quiet
    _print(api.orbits, *shared, period=period, at=at, digits=digits, complex=complex, force=force)


def locate(
    map: MapArgument,
    value: Annotated[str, typer.Argument(metavar="VALUE", help="The parameter, exactly.")],
    max_period: Annotated[
        str | None,
        typer.Option("--max-period", metavar="N", help="The longest period to look for."),
    ] = None,
    digits: Digits = None,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The stable cycle at one parameter, and its window."""
    choice: dict[str, Any] = {"value": value, "max_period": max_period}
    shared = map, var, set, format, output, quiet
    _print(api.locate, *shared, digits=digits, jobs=jobs, force=force, **choice)


def cascade(
    map: MapArgument,
    period: Annotated[
        str | None,
        typer.Option("--period", metavar="N", help="Start at this period's first window, not 1's."),
    ] = None,
    doublings: Annotated[
        str, typer.Option("--doublings", metavar="K", help="How often to double.")
    ] = str(api.DEFAULT_DOUBLINGS),
    digits: Digits = None,
    word: Word = None,
    between: Between = None,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """A doubling sequence, with estimates of Feigenbaum's constants."""
    choice: dict[str, Any] = {
        "period": period,
        "doublings": doublings,
        "word": word,
        "between": between,
    }
    shared = map, var, set, format, output, quiet
    _print(api.cascade, *shared, digits=digits, jobs=jobs, force=force, **choice)


def register(app: typer.Typer) -> None:
    for command in (windows, orbits, locate, cascade):
        app.command()(command)
