"""The commands that show the paper's working: matrix and counts."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from exactcycles.cli.console import emit, progress_bar, show_reading
from exactcycles.cli.options import (
    Force,
    Format,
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
from exactcycles.formats.export_names import multiplier_name
from exactcycles.formats.notation import decimal
from exactcycles.maps.resolve import resolve_map

if TYPE_CHECKING:
    from exactcycles.records.matrix import Matrix

# Past this width a row of the matrix is written as a sum, not as cells.
_WIDEST_GRID = 160


def matrix(
    map: MapArgument,
    period: PeriodArgument,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """The basis of cyclic polynomials, the matrix, A_n and its factors."""
    from exactcycles.api import matrix as workings

    settings, chosen = settings_from(set), output_format(("text", "json"), output, format)
    show_reading(map, var, settings, quiet)
    with progress_bar(quiet) as progress:
        work = workings.matrix(
            map,
            period,
            var=var,
            set=settings,
            jobs=jobs,
            force=force,
            progress=progress,
        )
    if chosen == "json":
        document = {key: value for key, value in asdict(work).items() if key != "_model"}
        emit([json.dumps(document, indent=1), "\n"], output)
    else:
        name = multiplier_name(resolve_map(map, var, settings))
        emit((line + "\n" for line in _matrix_lines(work, name)), output)


def _matrix_lines(work: "Matrix", name: str) -> Iterator[str]:
    def combination(row: Sequence[str]) -> str:
        terms = [f"({c})*C_{p}" for c, p in zip(row, work.labels, strict=True) if c != "0"]
        return " + ".join(terms) or "0"

    yield f"Period {work.period} of {work.iteration}"
    yield f"\nBasis of {len(work.labels)} cyclic polynomials:"
    yield from (f"  C_{p} = {c}" for p, c in zip(work.labels, work.basis, strict=True))
    yield f"\n{'Trace' if work.map == 'henon' else 'Multiplier'}:"
    yield f"  {name} = {combination(work.multiplier)}"
    yield f"\nMatrix T, whose row p is the expansion of {name}*C_p:"
    heads = [f"C_{p}" for p in work.labels]
    grid = list(_aligned([["", *heads], *([h, *r] for h, r in zip(heads, work.rows, strict=True))]))
    if len(grid[0]) <= _WIDEST_GRID:
        yield from (f"  {line}" for line in grid)
    else:
        yield from (
            f"  {name}*{h} = {combination(r)}" for h, r in zip(heads, work.rows, strict=True)
        )
    yield f"\nA_{work.period} = det({name}*I - T):\n  {work.characteristic}\n\nIts factors:"
    for factor in work.factors:
        kind = "symmetric cycles" if factor.role == "symmetric" else "cycles"
        yield f"  {kind} of period {factor.period}: {factor.polynomial}"


def counts(
    map: MapArgument,
    period: PeriodArgument,
    var: Var = None,
    set: Set = None,
    format: Format = None,
    output: Output = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Basis sizes, numbers of cycles and degrees, for the periods 1 to N."""
    from exactcycles.api import counts as tallies

    settings, chosen = settings_from(set), output_format(("text", "json", "csv"), output, format)
    show_reading(map, var, settings, quiet)
    rows = [
        {key: decimal(value) for key, value in asdict(row).items() if value is not None}
        for row in tallies.counts(map, period, var=var, set=settings, force=force)
    ]
    if chosen == "json":
        entries = [{**row, "period": int(row["period"])} for row in rows]
        lines = [json.dumps({"counts": entries}, indent=1)]
    elif chosen == "csv":
        lines = [",".join(rows[0]), *(",".join(row.values()) for row in rows)]
    else:
        model = resolve_map(map, var, settings)
        paper = {"cubic": "r", "henon": "a"}.get(model.family or "", "R")
        heads = {
            "period": "period",
            "basis_size": "basis",
            "cycles": "cycles up to sign" if model.is_odd else "cycles",
            "characteristic_degree": f"A_n in {paper}",
            "degree": f"P_n in {paper}",
            "original_degree": f"original in {paper}",
        }
        if model.is_odd:
            heads["all_cycles"] = "all cycles"
        for key, name in (("degree_in_variable", model.parameters[0]), ("degree_in_b", "b")):
            if f"P_n in {name}" not in heads.values():
                heads[key] = f"P_n in {name}"
        keys = [key for key in heads if key in rows[0]]
        lines = list(_aligned([[row[key] for key in keys] for row in (heads, *rows)]))
    emit((line + "\n" for line in lines), output)


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))


def register(app: typer.Typer) -> None:
    app.command()(matrix)
    app.command()(counts)
