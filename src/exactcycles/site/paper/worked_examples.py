"""The examples in the paper's text."""

from collections.abc import Iterator

from exactcycles.site.paper.computed import Recomputation
from exactcycles.site.paper.findings import Finding, judged, same_polynomial
from exactcycles.site.paper.letters import LETTERS, RING, polynomial, quotient, substitute
from exactcycles.site.paper.matrix_tables import compare_expansion
from exactcycles.site.paper.pieces import expanded, pieces_by_role
from exactcycles.site.paper.values import Node


def _reduction(example: Node, computed: Recomputation) -> Iterator[Finding]:
    expansion = computed.logistic_matrix(example["n"]).reduce(example["input"])
    printed = dict.fromkeys(expansion, "0") | example["coefficients"]
    yield from compare_expansion(printed, expansion)


def _original_factors(example: Node, computed: Recomputation) -> Iterator[Finding]:
    for period, printed in example["values"].items():
        pieces = pieces_by_role(computed.polynomial("onset", "logistic", int(period)))
        original = next((p.poly for p in pieces if p.role == "original"), RING.constant(1))
        poly = substitute(original, T=4 * LETTERS["R"])
        signed = -poly if polynomial(printed) == -poly else poly
        yield judged(f"period {period}, up to sign", printed, signed, polynomial(printed) == signed)


def _bifurcation_in_r(example: Node, computed: Recomputation) -> Iterator[Finding]:
    poly = expanded(computed.polynomial("bifurcation", "logistic", 4, var="R"))
    yield same_polynomial("bifurcation polynomial", example, "poly", poly)


def _four_cycle(example: Node, computed: Recomputation) -> Iterator[Finding]:
    """Each formula is an identity on the 4-cycles, so times the shorter cycles it reduces to 0."""
    z, multiplier = LETTERS["z"], LETTERS["X"]
    top, bottom = quotient(example["z"])
    identities = {
        f"{example['poly']} = 0": polynomial(example["poly"]),
        f"X = {example['X']}": multiplier - polynomial(example["X"]),
        f"z = {example['z']}": z * bottom - top,
    }
    # Four times a fixed point solves the first factor, and twice a 2-cycle's sum the second.
    shorter = polynomial("(z**2 + 4*z - 16*R)*(z - 2)")
    points = {"z": polynomial("x1 + x2 + x3 + x4"), "X": polynomial("x1*x2*x3*x4")}
    for printed, difference in identities.items():
        rest = computed.logistic_matrix(4).reduce(substitute(difference * shorter, **points))
        found = "fails" if rest else "holds on every 4-cycle"
        yield judged("with z the sum of the points", printed, found, not rest)


EXAMPLES = {
    "square_free_reduction": ("Reducing a cyclic polynomial", _reduction),
    "original_factor": ("Original factors of the onset", _original_factors),
    "bifurcation_4_in_R": ("Where the 4-cycle doubles", _bifurcation_in_r),
    "four_cycle": ("The 4-cycle by hand", _four_cycle),
}
