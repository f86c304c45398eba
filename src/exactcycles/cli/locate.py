"""The command locate."""

from typing import Annotated, Any

import typer

from exactcycles.api import locate as api
from exactcycles.cli.options import (
    Checkpoint,
    Force,
    Jobs,
    MapArgument,
    Output,
    Quiet,
    Scheduler,
    Set,
    Var,
)
from exactcycles.cli.reports import Box, Digits, Format, box_from, print_report


def locate(
    map: MapArgument,
    value: Annotated[
        str | None, typer.Argument(metavar="VALUE", help="The parameter, exactly.")
    ] = None,
    max_period: Annotated[
        str | None,
        typer.Option("--max-period", metavar="N", help="The longest period to look for."),
    ] = None,
    digits: Digits = None,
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
    """The stable cycle at one parameter, and its window."""
    choice: dict[str, Any] = {"value": value, "max_period": max_period}
    choice |= {"box": box_from(box), "checkpoint": checkpoint, "scheduler": scheduler}
    shared = map, var, set, format, output, quiet
    print_report(api.locate, *shared, digits=digits, jobs=jobs, force=force, **choice)


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(locate)
