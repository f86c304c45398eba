"""The commands `plot` and `catalogue`."""

from functools import partial
from typing import Any

import click

import exactcycles
from exactcycles.cli.console import STANDARD, output_width, progress_bar, remark
from exactcycles.cli.options import (
    BOX,
    FORCE,
    JOBS,
    MAP,
    QUIET,
    SET,
    VAR,
    CommandGroup,
    argument,
    flag,
    format_option,
    option,
)
from exactcycles.errors import InputError
from exactcycles.running.whole_files import STANDARD_OUTPUT, shown

_IMAGE = option("-o --output", "FILE", "A .png, .svg or .pdf file.", required=True)
_RANGES = (
    option("--between", "LO HI", "The range of the horizontal axis.", nargs=2),
    option("--y-between", "LO HI", "The range of the vertical axis.", nargs=2),
    option("--max-period", "N", "The longest period to show."),
)
_FORMAT = format_option(("png", "svg", "pdf"))
_DPI = option("--dpi", "N", "Pixels per inch.", default="150")


def _draw(kind: str, map: str, quiet: bool, **options: Any) -> None:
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
        given = {name: value for name, value in options.items() if value is not None}
        exactcycles.plot(kind, map, **given)
    for path in saved:
        remark(f"Wrote {shown(path)}.", quiet)


def _picture(kind: str, help: str, *own: click.Parameter) -> click.Command:
    parameters = [MAP, _IMAGE, *own, VAR, SET, _FORMAT, _DPI, JOBS, QUIET]
    return click.Command(kind, callback=partial(_draw, kind), params=parameters, help=help)


plot = CommandGroup(
    help="Draw a cobweb, a bifurcation diagram, bulbs, or curves in two parameters.",
    commands=[
        _picture(
            "cobweb",
            "An orbit and the cycle it settles on, on the map's graph or in a plane.",
            option("--at", "VALUE", "The parameter."),
            option("--start", "X", "The orbit's first point: X, or X,Y,..."),
            option("--steps", "N", "Steps to draw.", default="100"),
            option("--iterate", "K", "Draw the map applied K times.", default="1"),
            option("--period", "N", "Draw every real N-cycle, not an orbit."),
            flag("--symmetric", "Draw an odd map's symmetric cycles."),
        ),
        _picture(
            "diagram",
            "The bifurcation diagram, with the proved windows marked by period.",
            *(*_RANGES, BOX),
            flag("--lyapunov", "Add the Lyapunov exponent beneath."),
            FORCE,
        ),
        _picture(
            "bulbs",
            "The regions of the complex parameter where a cycle is stable. -o may be a .csv file.",
            *_RANGES,
            option("--csv", "FILE", "Also save the boundary points."),
            FORCE,
        ),
        _picture(
            "curves",
            "Where real cycles are stable and where they bifurcate, in two parameters.",
            *(*_RANGES, FORCE),
        ),
    ],
)


@click.command(
    params=[
        argument("directory", "DIR", "The folder to write into."),
        flag("--full", "Go to the paper's largest periods: 13, 9 and 8."),
        *(JOBS, QUIET),
    ]
)
def catalogue(directory: str, quiet: bool, **options: Any) -> None:
    """Recompute the paper's tables and figures as a static site; exit 1 if a value disagrees."""
    with progress_bar(quiet) as progress:
        result = exactcycles.catalogue(directory, progress=progress, **options)
    print(result)
