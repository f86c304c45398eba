"""The command orbits."""

from typing import Annotated

import typer

from exactcycles.api import orbits as api
from exactcycles.cli.options import (
    Force,
    MapArgument,
    Output,
    PeriodArgument,
    Quiet,
    Set,
    Var,
)
from exactcycles.cli.reports import Digits, Format, print_report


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
    print_report(
        api.orbits, *shared, period=period, at=at, digits=digits, complex=complex, force=force
    )


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(orbits)
