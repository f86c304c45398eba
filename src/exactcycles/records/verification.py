"""The record that `verify` returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verification:
    """A check that passed. One that fails raises ComputationError."""

    primes: tuple[int, ...]
    """Empty if the record has no variable, and so no polynomial to check."""
    points: int
    roles: bool
    """Whether each role's factors were checked as well as the product."""
    irreducibility: bool
    """False if a factor is marked irreducible, and is too large for that to be checked again."""
    remarks: bool = False
    """Whether the record has remarks. They are words, and are not checked."""

    def __str__(self) -> str:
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
