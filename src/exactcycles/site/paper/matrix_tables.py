"""What the paper's method shows on the way: matrices, their determinants, and Hénon traces."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import zip_longest

from exactcycles.exact.cyclic.reduction import CycleAlgebra
from exactcycles.exact.cyclic.rule import rule_for
from exactcycles.maps.resolve import resolve_map
from exactcycles.site.paper.computed import Recomputation
from exactcycles.site.paper.findings import Finding, judged, same, same_polynomial
from exactcycles.site.paper.forms import compare_form
from exactcycles.site.paper.letters import RING, polynomial
from exactcycles.site.paper.pieces import PrintedPiece
from exactcycles.site.paper.polynomial_tables import compare_degrees
from exactcycles.site.paper.scales import in_scaled_multiplier
from exactcycles.site.paper.values import Node


def _same_list(subject: str, printed: list[str], computed: tuple[str, ...]) -> Finding:
    agrees = list(map(polynomial, printed)) == list(map(polynomial, computed))
    return judged(subject, ",  ".join(printed), ",  ".join(computed), agrees)


def compare_matrix(entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """The labels, basis and rows of a printed logistic matrix against `matrix`."""
    matrix = computed.logistic_matrix(entry["n"])
    yield same("labels", ", ".join(entry["basis"]), ", ".join(matrix.labels))
    yield _same_list("basis", entry["basis_polys"], matrix.basis)
    for k, (printed, row) in enumerate(zip_longest(entry["matrix"], matrix.rows)):
        label = matrix.labels[k] if row else "beyond the last"
        yield _same_list(f"row {label}", printed or [], row or ())


def compare_characteristic(entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """A printed characteristic polynomial and its factors, in lam and in X = lam/2^n."""
    n = entry["n"]
    matrix = computed.logistic_matrix(n)
    whole = polynomial(matrix.characteristic)
    roles = [("own", None) if f.period == n else ("shorter", f.period) for f in matrix.factors]
    parts = list(zip((polynomial(f.polynomial) for f in matrix.factors), roles, strict=True))
    scaled = [PrintedPiece(in_scaled_multiplier(poly, n), 1, *role) for poly, role in parts]
    yield from compare_form("product", entry["scaled"], in_scaled_multiplier(whole, n), scaled)
    for finding in compare_form(
        "product", entry, whole, [PrintedPiece(p, 1, *role) for p, role in parts]
    ):
        yield replace(finding, subject=f"in lam: {finding.subject}")
    yield from compare_degrees(entry, whole)


def compare_expansion(
    printed: Mapping[str, str], computed: Mapping[str, str], in_paper: bool = True
) -> Iterator[Finding]:
    """Two expansions in cyclic polynomials, label by printed label."""
    for label, value in printed.items():
        found = polynomial(computed.get(label, "0"))
        yield judged(
            f"coefficient of label {label}", value, found, polynomial(value) == found, in_paper
        )


def compare_trace(entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """The printed trace along a Hénon cycle against its expansion in cyclic polynomials."""
    # Not through `matrix`, whose determinant at period 9 is not needed here.
    algebra = CycleAlgebra(rule_for(resolve_map("henon"), by_conjugacy=True)[0], entry["n"])
    trace = algebra.multiplier()
    by_label = zip(algebra.basis, algebra.expansion(trace), strict=True)
    expansion = {necklace.label: str(value) for necklace, value in by_label if value}
    yield from compare_expansion(entry["coefficients"], expansion)
    complete = entry.get("completed") or entry["coefficients"]
    yield same("labels", sorted(complete), sorted(expansion), in_paper=False)
    yield from compare_expansion(entry.get("completed", {}), expansion, in_paper=False)
    if "poly" in entry:
        terms = (
            polynomial(f"({value})" + "".join(f"*x{k}^{p}" for k, p in enumerate(powers, 1)))
            for powers, value in trace.items()
        )
        yield same_polynomial("written out", entry, "poly", sum(terms, RING.constant(0)), False)
