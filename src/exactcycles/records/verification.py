"""The record that `verify` returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verification:
    """A check that passed. One that fails raises ComputationError."""

    primes: tuple[int, ...]
    points: int
    roles: bool
    """Whether each role's factors were checked as well as the product."""
    irreducibility: bool
    """False if a factor is marked irreducible, and is too large for that to be checked again."""

    def __str__(self) -> str:
        what = "the product and each factor's role agree" if self.roles else "the product agrees"
        return (
            f"Verified: {what} with an independent computation at {self.points} random points "
            f"modulo the primes {', '.join(map(str, self.primes))}."
            + ("" if self.irreducibility else " Irreducibility was not proved again.")
        )
