"""The command windows."""

from typing import Annotated, Any

import typer

from exactcycles.api import windows as api
from exactcycles.cli.options import (
    Checkpoint,
    Force,
    Jobs,
    MapArgument,
    Output,
    PeriodArgument,
    Quiet,
    Scheduler,
    Set,
    Var,
)
from exactcycles.cli.reports import Between, Box, Digits, Format, Word, box_from, print_report


def windows(
    map: MapArgument,
    period: PeriodArgument,
    digits: Digits = None,
    first: Annotated[
        bool, typer.Option("--first", help="Only the first window on the way to chaos.")
    ] = False,
    word: Word = None,
    between: Between = None,
    box: Box = None,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Where the cycles of period N are stable, to proved digits."""
    choice: dict[str, Any] = {"period": period, "first": first, "word": word, "between": between}
    choice |= {"box": box_from(box), "checkpoint": checkpoint, "scheduler": scheduler}
    shared = map, var, set, format, output, quiet
    print_report(api.windows, *shared, digits=digits, jobs=jobs, force=force, **choice)


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(windows)
