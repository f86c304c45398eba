"""The command orbits."""

from typing import Annotated

import typer

from exactcycles.api import orbits as api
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
from exactcycles.cli.reports import Box, Digits, Format, box_from, print_report


def orbits(
    map: MapArgument,
    period: PeriodArgument,
    at: Annotated[
        str | None, typer.Option("--at", metavar="VALUE", help="The parameter, exactly.")
    ] = None,
    digits: Digits = None,
    complex: Annotated[bool, typer.Option("--complex", help="Complex cycles too.")] = False,
    preperiod: Annotated[
        str,
        typer.Option(
            "--preperiod", metavar="K", help="The points that reach a cycle after K steps."
        ),
    ] = "0",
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
    """The cycles of period N at one parameter, and their stability."""
    print_report(
        api.orbits,
        *(map, var, set, format, output, quiet),
        period=period,
        at=at,
        digits=digits,
        complex=complex,
        preperiod=preperiod,
        box=box_from(box),
        jobs=jobs,
        checkpoint=checkpoint,
        scheduler=scheduler,
        force=force,
    )


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(orbits)
