"""A `Matrix` as text and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

from exactcycles.formats.json_writer import indented_json
from exactcycles.formats.layout import Table, table_lines
from exactcycles.records.matrix import Matrix

# Past this width a row of the matrix is written as a sum, not as cells.
_WIDEST_GRID = 160


def matrix_json(work: Matrix) -> Iterator[str]:
    """The record's public members."""
    facts = {f.name: getattr(work, f.name) for f in fields(work) if not f.name.startswith("_")}
    return indented_json(facts | {"factors": [asdict(factor) for factor in work.factors]})


def matrix_lines(work: Matrix, name: str, is_trace: bool, width: int | None) -> Iterator[str]:
    """The paper's working, with `name` for the multiplier, and a grid if it fits the width."""

    def combination(row: Sequence[str]) -> str:
        terms = [f"({c})*C_{p}" for c, p in zip(row, work.labels, strict=True) if c != "0"]
        return " + ".join(terms) or "0"

    yield f"Period {work.period} of {work.iteration}"
    yield from ("", f"Basis of {len(work.labels)} cyclic polynomials:")
    yield from (f"  C_{p} = {c}" for p, c in zip(work.labels, work.basis, strict=True))
    yield from ("", "Trace:" if is_trace else "Multiplier:")
    yield f"  {name} = {combination(work.multiplier)}"
    yield from ("", f"Matrix T, whose row p is the expansion of {name}*C_p:")
    rows = {f"C_{p}": row for p, row in zip(work.labels, work.rows, strict=True)}
    cells = ([head, *row] for head, row in rows.items())
    grid = list(table_lines(Table(["", *rows], cells, len(rows), flush_right=True)))
    if len(grid[0]) <= (_WIDEST_GRID if width is None else width - 2):
        yield from (f"  {line}" for line in grid)
    else:
        yield from (f"  {name}*{head} = {combination(row)}" for head, row in rows.items())
    yield from ("", f"A_{work.period} = det({name}*I - T):", f"  {work.characteristic}")
    yield from ("", "Its factors:")
    for factor in work.factors:
        kind = "symmetric cycles" if factor.role == "symmetric" else "cycles"
        yield f"  {kind} of period {factor.period}: {factor.polynomial}"
