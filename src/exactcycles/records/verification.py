"""The record that `verify` returns."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from exactcycles.errors import ComputationError

_MOST_LINES = 20


@dataclass(frozen=True)
class Verdict:
    """What became of one claim of a result of `orbits`, `windows`, `locate` or `cascade`."""

    subject: str
    """The row, as "window 2"; or "the result"."""
    claim: str
    outcome: Literal["holds", "false", "not checked"]
    reason: str = ""

    def __str__(self) -> str:
        return f"{self.subject}, {self.claim}: {self.reason or self.outcome}"


@dataclass(frozen=True)
class Verification:
    """A check that found nothing false. One that does raises ComputationError."""

    primes: tuple[int, ...]
    """Empty if the record is no polynomial, or has no variable."""
    points: int
    roles: bool
    """Whether each role's factors were checked as well as the product."""
    irreducibility: bool
    """False if a factor is marked irreducible, and is too large for that to be checked again."""
    remarks: bool = False
    """Whether the record has remarks or notes. They are words, and are not checked."""
    verdicts: tuple[Verdict, ...] = ()
    """For saved numbers, one for each claim. A polynomial has none."""

    @property
    def holding(self) -> tuple[Verdict, ...]:
        """The claims that were proved again."""
        return tuple(v for v in self.verdicts if v.outcome == "holds")

    @property
    def false(self) -> tuple[Verdict, ...]:
        """The claims that were refuted. Only the `verification` of an error has any."""
        return tuple(v for v in self.verdicts if v.outcome == "false")

    @property
    def unchecked(self) -> tuple[Verdict, ...]:
        """The claims that were neither. Completeness is always among them."""
        return tuple(v for v in self.verdicts if v.outcome == "not checked")

    @property
    def is_partial(self) -> bool:
        """Whether some claim of a row was not checked."""
        return any(v.subject != WHOLE_RESULT for v in self.unchecked)

    def __str__(self) -> str:
        if self.verdicts:
            return "\n".join(self._lines())
        unchecked = " Irreducibility was not proved again." * (not self.irreducibility)
        unchecked += " The remarks were not checked." * self.remarks
        if not self.primes:
            return "The map has no free parameter, so there is no polynomial to check." + unchecked
        what = "the product and each factor's role agree" if self.roles else "the product agrees"
        return (
            f"Verified: {what} with an independent computation at {self.points} random "
            f"point{'s' * (self.points > 1)} modulo the prime{'s' * (len(self.primes) > 1)} "
            f"{', '.join(map(str, self.primes))}.{unchecked}"
        )

    def _lines(self) -> Iterator[str]:
        outcomes: dict[str, set[str]] = defaultdict(set)
        for verdict in self.verdicts:
            outcomes[verdict.subject].add(verdict.outcome)
        outcomes.pop(WHOLE_RESULT, None)
        rows, whole = len(outcomes), sum(each == {"holds"} for each in outcomes.values())
        if not rows:
            yield "No row was checked."
        elif whole == rows:
            yield f"Verified: {rows} row{'s' * (rows > 1)}, by an independent proof."
        else:
            yield f"Verified in part: {whole} of {rows} row{'s' * (rows > 1)} in full."
        general = [v for v in self.unchecked if v.subject == WHOLE_RESULT]
        own = [v for v in self.unchecked if v.subject != WHOLE_RESULT]
        yield from (f"Not checked: {verdict}." for verdict in own[:_MOST_LINES])
        if own[_MOST_LINES:]:
            yield f"Not checked: {len(own) - _MOST_LINES} more claims of rows."
        yield from (f"Not checked: {v.claim} ({v.reason})." for v in general)


WHOLE_RESULT = "the result"
"""The subject of a claim that belongs to no row."""


class FalseClaimError(ComputationError):
    """A saved number is wrong. `verification` has the verdict on every claim."""

    def __init__(self, verification: Verification) -> None:
        super().__init__(verification)
        self.verification = verification

    def __str__(self) -> str:
        first, *rest = self.verification.false
        more = f" ({len(rest)} more claim{'s are' if rest[1:] else ' is'} false)" if rest else ""
        return f"Verification failed: {first}{more}."
