"""The outcome of comparing one value."""

from dataclasses import dataclass, replace
from typing import Literal

from flint import fmpq_mpoly

from exactcycles.site.paper.letters import polynomial
from exactcycles.site.paper.values import ERRATA, Node

Verdict = Literal["agrees", "misprint", "disagrees"]

# A computed polynomial that is longer than this is of no use to a reader.
_SHOWN_TERMS = 400


@dataclass(frozen=True)
class Finding:
    """One printed value beside the computed one, with the verdict."""

    subject: str
    printed: str
    computed: str
    verdict: Verdict
    """A "misprint" is a known one: the computed value is its correction, not what is printed."""
    erratum: str | None = None
    """A key of ERRATA."""
    in_paper: bool = True
    """False for what values.json records beyond the printed page."""

    def unprinted(self) -> "Finding":
        return replace(self, in_paper=False)


def judged(
    subject: str, printed: object, computed: object, agrees: bool, in_paper: bool = True
) -> Finding:
    """The finding for two values whose agreement the caller has decided."""
    verdict: Verdict = "agrees" if agrees else "disagrees"
    return Finding(subject, str(printed), str(computed), verdict, in_paper=in_paper)


def same(subject: str, printed: object, computed: object, in_paper: bool = True) -> Finding:
    """The finding for two values that agree if they are equal.

    >>> same("degree", 3, 3).verdict, same("degree", 3, 4).verdict
    ('agrees', 'disagrees')
    """
    return judged(subject, printed, computed, printed == computed, in_paper)


def misprinted(corrected: Finding, node: Node, printed: str, printed_agrees: bool) -> Finding:
    """The finding for a value that is listed as a misprint, given that for its correction."""
    confirmed = corrected.verdict == "agrees" and not printed_agrees and node["erratum"] in ERRATA
    if not confirmed:
        both = f"{printed}, corrected to {corrected.printed}"
        return replace(corrected, printed=both, verdict="disagrees")
    return Finding(corrected.subject, printed, corrected.computed, "misprint", node["erratum"])


def same_polynomial(
    subject: str, node: Node, key: str, computed: fmpq_mpoly, in_paper: bool = True
) -> Finding:
    """Compare node[key], and the misprint beside it if there is one."""
    shown = computed if len(computed) <= _SHOWN_TERMS else f"{len(computed)} terms"
    finding = judged(subject, node[key], shown, polynomial(node[key]) == computed, in_paper)
    if "printed" in node and key != "completed":
        return misprinted(finding, node, node["printed"], polynomial(node["printed"]) == computed)
    return finding
