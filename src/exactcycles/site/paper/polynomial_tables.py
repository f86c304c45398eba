"""Tables II, IV, VI, VII and VIII: the multiplier, onset and bifurcation polynomials."""

from collections.abc import Iterator

from flint import fmpq_mpoly

from exactcycles.records.polynomial import Kind
from exactcycles.site.paper.computed import VARIABLES, Recomputation
from exactcycles.site.paper.findings import Finding, same
from exactcycles.site.paper.forms import compare_form
from exactcycles.site.paper.letters import degree
from exactcycles.site.paper.pieces import expanded, pieces_by_role, smallest_pieces
from exactcycles.site.paper.scales import in_scaled_multiplier, monic_in, monic_leading_coefficient
from exactcycles.site.paper.values import Node


def compare_degrees(entry: Node, poly: fmpq_mpoly) -> Iterator[Finding]:
    """Each degree that an entry records against that of the computed polynomial."""
    for key in entry:
        if key.startswith("degree_"):
            letter = key.removeprefix("degree_")
            yield same(f"degree in {letter}", entry[key], degree(poly, letter), in_paper=False)


def compare_edge(kind: Kind, map: str, entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """A printed onset or bifurcation polynomial against ours, in the paper's sign and scale."""
    record = computed.polynomial(kind, map, entry["n"])
    poly = monic_in(expanded(record), VARIABLES[map]) * monic_leading_coefficient(map, entry["n"])
    poly /= entry["to_monic"]
    by_role = all("role" in factor for factor in entry.get("factors", ()))
    pieces = pieces_by_role(record) if by_role else smallest_pieces(record)
    yield from compare_form(f"{kind} polynomial", entry, poly, pieces)
    yield from compare_degrees(entry, poly)
    if "degree" in entry and "terms" not in entry:
        yield same("degree", entry["degree"], degree(poly, VARIABLES[map]), in_paper=False)


def compare_multiplier(map: str, entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """A printed multiplier polynomial against ours, made monic in lam."""
    n = entry["n"]
    record = computed.polynomial("multiplier", map, n, var="R" if map == "logistic" else "r")
    poly = monic_in(expanded(record), "lam") / entry["to_monic"]
    if "scaled" in entry:
        yield from compare_form("in X", entry["scaled"], in_scaled_multiplier(poly, n))
    pieces = pieces_by_role(record) if n > 1 else smallest_pieces(record)
    for finding in compare_form("in lam", entry, poly, pieces):
        yield finding if map == "cubic" or n <= 4 else finding.unprinted()
    yield from compare_degrees(entry, poly)


def compare_half_cycles(entry: Node, computed: Recomputation) -> Iterator[Finding]:
    """The printed polynomial of the cubic map's symmetric cycles against ours."""
    record = computed.polynomial("multiplier", "cubic", entry["n"], half=True)
    yield from compare_form("over half the cycle", entry, monic_in(expanded(record), "lam"))
    yield same("half the period", entry["half_period"], record.period // 2, in_paper=False)
