"""The commands that show the paper's working: matrix and counts."""

from typing import Annotated

import typer

import exactcycles
from exactcycles.cli.console import emit, emit_lines, output_width, progress_bar
from exactcycles.cli.options import (
    Force,
    Jobs,
    MapArgument,
    Output,
    PeriodArgument,
    Quiet,
    Set,
    Var,
    format_option,
    output_format,
    settings_from,
)
from exactcycles.formats.counts import FORMATS as COUNT_FORMATS
from exactcycles.formats.counts import render_counts
from exactcycles.formats.matrix import matrix_json, matrix_lines
from exactcycles.formats.polynomials.export_names import multiplier_name
from exactcycles.maps.resolve import resolve_map

_MATRIX_FORMATS = ("text", "json")


def matrix(
    map: MapArgument,
    period: PeriodArgument,
    var: Var = None,
    set: Set = None,
    format: Annotated[str | None, format_option(_MATRIX_FORMATS)] = None,
    output: Output = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The basis of cyclic polynomials, the matrix, A_n and its factors."""
    settings, chosen = settings_from(set), output_format(_MATRIX_FORMATS, output, format)
    with progress_bar(quiet) as progress:
        model = resolve_map(map, var, settings)
        work = exactcycles.matrix(model, period, jobs=jobs, force=force, progress=progress)
    if chosen == "json":
        emit(matrix_json(work), output)
    else:
        lines = matrix_lines(
            work, multiplier_name(model), len(model.states) > 1, output_width(output)
        )
        emit_lines(lines, output)


def counts(
    map: MapArgument,
    period: PeriodArgument,
    var: Var = None,
    set: Set = None,
    format: Annotated[str | None, format_option(COUNT_FORMATS)] = None,
    output: Output = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Basis sizes, numbers of cycles and degrees, for the periods 1 to N."""
    settings, chosen = settings_from(set), output_format(COUNT_FORMATS, output, format)
    with progress_bar(quiet):
        model = resolve_map(map, var, settings)
        rows = exactcycles.counts(model, period, force=force)
    emit(render_counts(rows, model, chosen, output_width(output)), output)


def register(app: typer.Typer) -> None:
    """Add the commands."""
    app.command()(matrix)
    app.command()(counts)
