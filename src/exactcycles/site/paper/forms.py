"""Comparing a polynomial in whichever form the paper prints it: whole, factored or abbreviated."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import prod

from flint import fmpq_mpoly, fmpz

from exactcycles.site.paper.findings import Finding, judged, misprinted, same, same_polynomial
from exactcycles.site.paper.letters import RING, coefficient, degree
from exactcycles.site.paper.pieces import PrintedPiece
from exactcycles.site.paper.values import Node

_ROLE_NAMES = {
    "own": "factor of this period",
    "shorter": "factor of period {}",
    "satellite": "factor branching from period {}",
    "original": "original factor",
    "odd": "factor of the symmetric cycles",
    "paired": "factor of the mirror pairs",
}


def compare_form(
    subject: str, node: Node, computed: fmpq_mpoly, pieces: Sequence[PrintedPiece] = ()
) -> Iterator[Finding]:
    """`computed` has the paper's sign and scale; the pieces have its scale, and either sign."""
    if "factors" in node:
        yield from _compare_factors(node, computed, pieces)
    if "poly" in node:
        yield same_polynomial(subject, node, "poly", computed, in_paper="factors" not in node)
    if "terms" in node:
        letter = node["variable"]
        if "degree" in node:
            yield same(f"{subject}: degree in {letter}", node["degree"], degree(computed, letter))
        yield from (_compare_term(subject, letter, term, computed) for term in node["terms"])
    if "completed" in node:
        yield same_polynomial(f"{subject}, in full", node, "completed", computed, in_paper=False)


def _compare_factors(
    node: Node, computed: fmpq_mpoly, pieces: Sequence[PrintedPiece]
) -> Iterator[Finding]:
    matched = []
    for number, factor in enumerate(node["factors"], 1):
        role, parent = factor.get("role"), factor.get("from_period")
        subject = _ROLE_NAMES.get(role, f"factor {number}").format(parent)
        trials = [
            (list(compare_form(subject, factor, signed)), signed, piece.power)
            for piece in pieces
            if (piece.role, piece.from_period) == (role, parent)
            for signed in (piece.poly, -piece.poly)
        ]
        if not trials:
            yield judged(subject, factor.get("poly", "some terms"), "no such factor", False)
            continue
        findings, poly, power = min(trials, key=lambda trial: _misses(trial[0]))
        yield from findings
        printed_power = factor.get("power", 1)
        yield same(f"{subject}: power", printed_power, power, max(printed_power, power) > 1)
        matched.append(poly**power)
    # What the factors leave pins their signs, and shows that none is missing.
    rest, remainder = divmod(computed, prod(matched, start=RING.constant(1)))
    if node.get("factors_omitted") and not rest.is_constant():
        rest = RING.constant(_signed_content(rest))
    agrees = remainder.is_zero() and rest == RING.constant(node["unit"])
    shown = rest if remainder.is_zero() and rest.is_constant() else "not a number"
    yield judged("constant factor", node["unit"], shown, agrees, in_paper=node["unit"] != 1)


def _misses(findings: list[Finding]) -> float:
    return sum(finding.verdict == "disagrees" for finding in findings) / len(findings)


def _signed_content(poly: fmpq_mpoly) -> fmpz:
    content = reduce(fmpz.gcd, (value.p for value in poly.coeffs()))
    return content if poly.leading_coefficient() > 0 else -content


def _compare_term(subject: str, letter: str, term: Node, poly: fmpq_mpoly) -> Finding:
    powers = {letter: term["power"]} | {k: term[f"{k}_power"] for k in "br" if f"{k}_power" in term}
    for name, power in powers.items():
        poly = coefficient(poly, name, power)
    monomial = "*".join(f"{name}^{power}" for name, power in powers.items())
    subject = f"{subject}: coefficient of {monomial}"
    if "value" in term:
        return same_polynomial(subject, term, "value", poly)
    text = str(poly)
    digits = text.removeprefix("-")
    sign = -1 if digits != text else 1

    def fits(ends: Node) -> bool:
        starts_and_ends = digits.startswith(ends["starts"]) and digits.endswith(ends["ends"])
        return digits.isdigit() and starts_and_ends and ends["sign"] == sign

    def abbreviated(ends: Node) -> str:
        return f"{'-' * (ends['sign'] < 0)}{ends['starts']}…{ends['ends']}"

    ours = {"starts": digits[: len(term["starts"])], "ends": digits[-len(term["ends"]) :]}
    shown = f"{abbreviated(ours | {'sign': sign})} ({len(digits)} digits)"
    finding = judged(subject, abbreviated(term), shown, fits(term))
    if "printed" in term:
        return misprinted(finding, term, abbreviated(term["printed"]), fits(term["printed"]))
    return finding
