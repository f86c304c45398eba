"""The command cascade."""

from typing import Annotated, Any

import typer

from exactcycles.api import cascade as api
from exactcycles.api.cascade import DEFAULT_DOUBLINGS
from exactcycles.cli.options import (
    Force,
    Jobs,
    MapArgument,
    Output,
    Quiet,
    Set,
    Var,
)
from exactcycles.cli.reports import Between, Box, Digits, Format, Word, box_from, print_report


def cascade(
    map: MapArgument,
    period: Annotated[
        str | None,
        typer.Option("--period", metavar="N", help="Start at this period's first window, not 1's."),
    ] = None,
    doublings: Annotated[
        str, typer.Option("--doublings", metavar="K", help="How often to double.")
    ] = str(DEFAULT_DOUBLINGS),
    digits: Digits = None,
    word: Word = None,
    between: Between = None,
    box: Box = None,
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
        "box": box_from(box),
    }
    shared = map, var, set, format, output, quiet
    print_report(api.cascade, *shared, digits=digits, jobs=jobs, force=force, **choice)


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(cascade)
