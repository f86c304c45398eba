"""The sequences of Theorems 4, 5, 9, 11 and 12."""

from collections.abc import Iterator

from exactcycles.api.counts import counts
from exactcycles.site.paper.computed import Recomputation, catalogue_map
from exactcycles.site.paper.findings import Finding, same
from exactcycles.site.paper.values import Node

# For each key of values.json: what it counts, and the map and field that `counts` has it under.
SEQUENCES = {
    "N": ("Size of the logistic basis", "logistic", "basis_size"),
    "L": ("Logistic cycles", "logistic", "cycles"),
    "deg_A": ("Degree of the characteristic polynomial", "logistic", "characteristic_degree"),
    "beta": ("Degree of the multiplier polynomial", "logistic", "degree"),
    "deg_S": ("Degree of the original factor", "logistic", "original_degree"),
    "N_e": ("Size of the cubic basis", "cubic", "basis_size"),
    "L_e": ("Cubic cycles, up to mirror images", "cubic", "cycles"),
}


def compare_counts(name: str, entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """A printed sequence against `counts`; `name` is a key of SEQUENCES."""
    _, map, field = SEQUENCES[name]
    first, values = entry["first_n"], entry["values"]
    rows = counts(catalogue_map(map), first + len(values) - 1)[first - 1 :]
    printed, found = values, [getattr(row, field) for row in rows]
    yield same(f"periods {first} to {rows[-1].period}", str(printed)[1:-1], str(found)[1:-1])
