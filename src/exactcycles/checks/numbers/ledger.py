"""Where the outcome of each claim is written down, and printed numbers are compared with balls."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from flint import acb, arb, fmpz

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.checks.numbers.proofs.evaluation import Vector, ball, fraction_near
from exactcycles.checks.numbers.proofs.shooting import around
from exactcycles.errors import ProofError
from exactcycles.records.reports import ComplexDecimal, Point
from exactcycles.records.verification import Verdict


class RefutedError(Exception):
    """The claim is false, for the reason given."""


@dataclass
class Ledger:
    """The verdicts on one row of a result."""

    subject: str
    digits: int
    verdicts: list[Verdict] = field(default_factory=list)
    matches: int = field(default=0, init=False)
    """How many of the printed parameters have been found on the branch."""

    @contextmanager
    def claim(self, name: str) -> Iterator[None]:
        """The claim holds if the block ends. ProofError leaves it unchecked."""
        try:
            yield
        except RefutedError as flaw:
            self.verdicts.append(Verdict(self.subject, name, "false", str(flaw)))
        except ProofError as failure:
            self.skip(name, str(failure))
        else:
            self.verdicts.append(Verdict(self.subject, name, "holds"))

    def skip(self, name: str, reason: str) -> None:
        """A claim that is not checked."""
        self.verdicts.append(Verdict(self.subject, name, "not checked", reason))

    def count(self, outcome: str) -> int:
        """How many claims have this outcome."""
        return sum(verdict.outcome == outcome for verdict in self.verdicts)

    def doubt(self, reason: str) -> None:
        """The row may mean another cycle than the one that was checked, so nothing is refuted."""
        self.verdicts = [
            replace(v, outcome="not checked", reason=reason) if v.outcome == "false" else v
            for v in self.verdicts
        ]

    @property
    def unit(self) -> arb:
        """One unit of the last decimal."""
        return arb(10) ** -self.digits

    def boxes(self, point: Point) -> Vector:
        """Balls that hold every value that a printed point may stand for."""
        return [around(x, self.unit) for x in vector_of(point)]

    def agrees(self, gap: Number) -> bool | None:
        """Whether a difference is within a unit, in each part; None if its ball does not tell."""
        parts = [abs(gap.real), abs(gap.imag)]
        if any(part > self.unit for part in parts):
            return False
        return all(part <= self.unit for part in parts) or None

    def require_digits(self, true: Number, printed: Decimal | ComplexDecimal, what: str) -> None:
        """Raise unless the true value is within one unit of the printed one."""
        if (agrees := self.agrees(true - number_of(printed))) is None:
            raise ProofError("its ball is too wide to confirm the last digit")
        if not agrees:
            raise RefutedError(
                f"{what} {self.shown(true)}, not {printed:{'f' * isinstance(printed, Decimal)}}"
            )

    def shown(self, x: Number) -> str:
        """A ball as a message has it, with one more decimal than the result."""
        if isinstance(x, acb):
            return f"{self.shown(x.real)}{'+' * (x.imag.mid() >= 0)}{self.shown(x.imag)}j"
        units = fmpz(round(fraction_near(x) * 10 ** (self.digits + 1)))
        return f"{Decimal(f'{units}E-{self.digits + 1}'):f}"


def number_of(value: Decimal | Fraction | ComplexDecimal | ComplexRational) -> Number:
    """A ball around a number of a record."""
    if isinstance(value, Decimal | Fraction):
        return ball(Fraction(value))
    return acb(number_of(value.real), number_of(value.imag))


def vector_of(point: Point) -> Vector:
    """A ball for each state."""
    return [number_of(x) for x in (point if isinstance(point, tuple) else (point,))]
