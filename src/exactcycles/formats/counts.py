"""The rows of `counts` as text, JSON and CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from exactcycles.formats.csv_writer import csv_lines
from exactcycles.formats.json_writer import indented_json
from exactcycles.formats.layout import Table, table_lines
from exactcycles.formats.polynomials.notation import decimal
from exactcycles.maps.model import Map
from exactcycles.records.counts import Count

FORMATS = ("text", "json", "csv")


def render_counts(
    counts: Sequence[Count], model: Map, paper: str, format: str, width: int | None = None
) -> Iterator[str]:
    """The pieces of a whole file. Text is made to fit `width`, with degrees in `paper`."""
    rows = [{k: decimal(v) for k, v in asdict(row).items() if v is not None} for row in counts]
    if format == "json":
        return indented_json({"counts": [{**row, "period": int(row["period"])} for row in rows]})
    if format == "csv":
        return csv_lines([rows[0], *(row.values() for row in rows)])
    heads = {key: head for key, head in _headings(model, paper).items() if key in rows[0]}
    cells = ([row[key] for key in heads] for row in rows)
    table = Table(list(heads.values()), cells, len(rows), flush_right=True)
    return (line + "\n" for line in table_lines(table, width))


def _headings(model: Map, paper: str) -> dict[str, str]:
    heads = {
        "period": "period",
        "basis_size": "basis",
        "cycles": "cycles up to sign" if model.is_odd else "cycles",
        "characteristic_degree": f"deg A_n in {paper}",
        "degree": f"deg P_n in {paper}",
        "original_degree": f"deg original in {paper}",
    }
    if model.is_odd:
        heads["all_cycles"] = "all cycles"
    for key, name in zip(("degree_in_variable", "degree_in_b"), model.parameters, strict=False):
        if name != paper:
            heads[key] = f"deg P_n in {name}"
    return heads
