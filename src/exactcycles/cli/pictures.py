"""The commands `plot` and `catalogue`."""

from typing import Annotated, Any

import typer

from exactcycles.cli.console import STANDARD, output_width, progress_bar, remark
from exactcycles.cli.options import Force, Jobs, MapArgument, Quiet, Set, Var, settings_from
from exactcycles.cli.reports import Box, box_from
from exactcycles.errors import InputError

_Image = Annotated[
    str, typer.Option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf file.")
]
_Format = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="png, svg or pdf; by default, -o's suffix."),
]
_Dpi = Annotated[str, typer.Option("--dpi", metavar="N", help="Pixels per inch.")]
_Between = Annotated[
    tuple[str, str] | None,
    typer.Option("--between", metavar="LO HI", help="The range of the horizontal axis."),
]
_YBetween = Annotated[
    tuple[str, str] | None,
    typer.Option("--y-between", metavar="LO HI", help="The range of the vertical axis."),
]
_MaxPeriod = Annotated[
    str | None, typer.Option("--max-period", metavar="N", help="The longest period to show.")
]


def register(app: typer.Typer) -> None:
    """Add the commands."""
    pictures = typer.Typer(
        help="Draw a cobweb, a bifurcation diagram, bulbs, or curves in two parameters."
    )
    for command in (cobweb, diagram, bulbs, curves):
        pictures.command()(command)
    app.add_typer(pictures, name="plot")
    app.command()(catalogue)


def _draw(kind: str, map: str, quiet: bool, **options: Any) -> None:
    from exactcycles.plots.api import plot
    from exactcycles.running.whole_files import STANDARD_OUTPUT, shown

    if "box" in options:
        options["box"] = box_from(options["box"])
    if "set" in options:
        options["set"] = settings_from(options["set"])
    streams = [key for key in ("output", "csv") if options.get(key) == STANDARD]
    if len(streams) > 1:
        raise InputError("Only one of -o and --csv can be standard output; give the other a file.")
    if "output" in streams:
        options["format"] = options["format"] or "png"
        if options["format"].lower() in ("png", "pdf") and output_width(STANDARD):
            raise InputError("A terminal cannot show this picture; give -o a file, or use a pipe.")
    saved = [options[key] for key in ("output", "csv") if options.get(key) and key not in streams]
    options |= dict.fromkeys(streams, STANDARD_OUTPUT)
    with progress_bar(quiet) as progress:
        options["progress"] = progress if kind in ("diagram", "curves") else None
        plot(kind, map, **{name: value for name, value in options.items() if value is not None})
    for path in saved:
        remark(f"Wrote {shown(path)}.", quiet)


def cobweb(
    map: MapArgument,
    output: _Image,
    at: Annotated[str | None, typer.Option("--at", metavar="VALUE", help="The parameter.")] = None,
    start: Annotated[
        str | None,
        typer.Option("--start", metavar="X", help="The orbit's first point: X, or X,Y,..."),
    ] = None,
    steps: Annotated[str, typer.Option("--steps", metavar="N", help="Steps to draw.")] = "100",
    iterate: Annotated[
        str, typer.Option("--iterate", metavar="K", help="Draw the map applied K times.")
    ] = "1",
    period: Annotated[
        str | None,
        typer.Option("--period", metavar="N", help="Draw every real N-cycle, not an orbit."),
    ] = None,
    symmetric: Annotated[
        bool, typer.Option("--symmetric", help="Draw an odd map's symmetric cycles.")
    ] = False,
    var: Var = None,
    set: Set = None,
    format: _Format = None,
    dpi: _Dpi = "150",
    quiet: Quiet = False,
) -> None:
    """An orbit and the cycle it settles on, on the map's graph or in a plane."""
    _draw("cobweb", **locals())


def diagram(
    map: MapArgument,
    output: _Image,
    between: _Between = None,
    y_between: _YBetween = None,
    max_period: _MaxPeriod = None,
    box: Box = None,
    lyapunov: Annotated[
        bool, typer.Option("--lyapunov", help="Add the Lyapunov exponent beneath.")
    ] = False,
    var: Var = None,
    set: Set = None,
    format: _Format = None,
    dpi: _Dpi = "150",
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The bifurcation diagram, with the proved windows marked by period."""
    _draw("diagram", **locals())


def bulbs(
    map: MapArgument,
    output: _Image,
    max_period: _MaxPeriod = None,
    between: _Between = None,
    y_between: _YBetween = None,
    csv: Annotated[
        str | None, typer.Option("--csv", metavar="FILE", help="Also save the boundary points.")
    ] = None,
    var: Var = None,
    set: Set = None,
    format: _Format = None,
    dpi: _Dpi = "150",
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The regions of the complex parameter where a cycle is stable. -o may be a .csv file."""
    _draw("bulbs", **locals())


def curves(
    map: MapArgument,
    output: _Image,
    max_period: _MaxPeriod = None,
    between: _Between = None,
    y_between: _YBetween = None,
    var: Var = None,
    set: Set = None,
    force: Force = False,
    format: _Format = None,
    dpi: _Dpi = "150",
    quiet: Quiet = False,
) -> None:
    """Where real cycles are stable and where they bifurcate, in two parameters."""
    _draw("curves", **locals())


def catalogue(
    directory: Annotated[str, typer.Argument(metavar="DIR", help="The folder to write into.")],
    full: Annotated[
        bool, typer.Option("--full", help="Go to the paper's largest periods: 13, 9 and 8.")
    ] = False,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Recompute the paper's tables and figures as a static site; exit 1 if a value disagrees."""
    from exactcycles.site.api import catalogue

    with progress_bar(quiet) as progress:
        result = catalogue(directory, full=full, jobs=jobs, progress=progress)
    print(result)
