"""The ways in which a computed polynomial can be cut into factors, to meet the paper's."""

from collections import defaultdict
from dataclasses import dataclass
from math import prod

from flint import fmpq_mpoly

from exactcycles.records.polynomial import Factor, Polynomial
from exactcycles.site.paper.letters import RING, from_factor

# FLINT splits factors of up to this degree at once; longer ones stay as they were computed.
_SPLIT_DEGREE = 130
_ROLES = {"original": "original", "branch": "satellite", "symmetric": "odd"}


@dataclass(frozen=True)
class PrintedPiece:
    """A factor of a computed polynomial, with its power and the role that the paper gives it."""

    poly: fmpq_mpoly
    power: int = 1
    role: str | None = None
    """In the words of values.json."""
    from_period: int | None = None


def expanded(polynomial: Polynomial) -> fmpq_mpoly:
    """The product of a result's factors, in the paper's letters."""
    powers = (from_factor(factor) ** factor.multiplicity for factor in polynomial.factors)
    return prod(powers, start=RING.constant(1))


def split(factor: Factor) -> list[tuple[fmpq_mpoly, int]]:
    """The factor's parts, and their multiplicities in the polynomial."""
    poly = from_factor(factor)
    whole = factor.irreducible or factor.degree > _SPLIT_DEGREE
    parts = [(poly, 1)] if whole else poly.factor()[1]
    return [(part, int(count) * factor.multiplicity) for part, count in parts]


def pieces_by_role(polynomial: Polynomial) -> list[PrintedPiece]:
    """For each role, the product of its factors."""
    has_symmetric_cycles = polynomial.map == "cubic" and polynomial.period > 1
    groups: dict[tuple[str, int | None], fmpq_mpoly] = defaultdict(lambda: RING.constant(1))
    for factor in polynomial.factors:
        role = _ROLES.get(factor.role, "paired" if has_symmetric_cycles else "own")
        groups[role, factor.parent_period] *= from_factor(factor) ** factor.multiplicity
    return [PrintedPiece(poly, 1, *key) for key, poly in groups.items()]


def smallest_pieces(polynomial: Polynomial) -> list[PrintedPiece]:
    """Each distinct part, whatever its role, with its whole multiplicity."""
    parts = [part for factor in polynomial.factors for part in split(factor)]
    role = "own" if polynomial.kind == "multiplier" and polynomial.period == 1 else None
    return [
        PrintedPiece(poly, sum(count for other, count in parts if other == poly), role)
        for k, (poly, _) in enumerate(parts)
        if all(earlier != poly for earlier, _ in parts[:k])
    ]
