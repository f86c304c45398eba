"""The commands that show the paper's working: matrix and counts."""

from typing import Any

import click

import exactcycles
from exactcycles.cli.console import emit, emit_lines, output_width, progress_bar
from exactcycles.cli.options import (
    FORCE,
    JOBS,
    MAP,
    OUTPUT,
    PERIOD,
    QUIET,
    SET,
    VAR,
    format_option,
    output_format,
)
from exactcycles.formats.counts import FORMATS as COUNT_FORMATS
from exactcycles.formats.counts import render_counts
from exactcycles.formats.matrix import matrix_json, matrix_lines
from exactcycles.formats.polynomials.export_names import multiplier_name
from exactcycles.maps.resolve import resolve_map

_MATRIX_FORMATS = ("text", "json")


@click.command(
    params=[MAP, PERIOD, VAR, SET, format_option(_MATRIX_FORMATS), OUTPUT, JOBS, FORCE, QUIET]
)
def matrix(
    map: str,
    var: str | None,
    set: dict[str, str],
    format: str | None,
    output: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    """The basis of cyclic polynomials, the matrix, A_n and its factors."""
    chosen = output_format(_MATRIX_FORMATS, output, format)
    with progress_bar(quiet) as progress:
        model = resolve_map(map, var, set)
        work = exactcycles.matrix(model, progress=progress, **options)
    if chosen == "json":
        emit(matrix_json(work), output)
    else:
        lines = matrix_lines(
            work, multiplier_name(model), len(model.states) > 1, output_width(output)
        )
        emit_lines(lines, output)


@click.command(params=[MAP, PERIOD, VAR, SET, format_option(COUNT_FORMATS), OUTPUT, FORCE, QUIET])
def counts(
    map: str,
    var: str | None,
    set: dict[str, str],
    format: str | None,
    output: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    """Basis sizes, numbers of cycles and degrees, for the periods 1 to N."""
    from exactcycles.families.recognition import member_of

    chosen = output_format(COUNT_FORMATS, output, format)
    with progress_bar(quiet):
        model = resolve_map(map, var, set)
        rows = exactcycles.counts(model, **options)
    paper = member.family.papers_parameter if (member := member_of(model)) else ""
    emit(render_counts(rows, model, paper, chosen, output_width(output)), output)
