"""What a search is for: the stable cycles that are in a box at some parameter of a range."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import inf

from exactcycles.cycles.region import Box
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import Factored, constant_sign
from exactcycles.formulas.tree import PI, Expression, call, symbol
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.borders import attracts_on_border
from exactcycles.stability.branches.seeds import Seed, pieces_along
from exactcycles.stability.branches.segments import Division, Segment, SignedStretch, Zero
from exactcycles.stability.systems.reduced_system import ReducedSystem, Tests, factors_of

End = Fraction | float
"""A rational, or an infinity."""


@dataclass(frozen=True)
class Sought:
    """A closed range of the parameter, and a closed box or all of space."""

    low: End = -inf
    high: End = inf
    box: Box | None = None

    def edges(self, system: ReducedSystem) -> list[Factored]:
        """Functions of a system's unknowns that are not negative exactly in the box."""
        return _edges(self.box, system) if self.box else []

    def edge_tests(self, system: ReducedSystem) -> Tests:
        """Their factors."""
        return factors_of(self.edges(system))

    def holds(self, system: ReducedSystem, u: Vector) -> bool | None:
        """Whether a cycle is in the box; None if it is too near an edge to tell."""
        signs = system.signs(self.edge_tests(system), u)
        found = [edge.sign_at(signs) for edge in self.edges(system)]
        return False if -1 in found else None if None in found else True

    def seeds_on(self, segment: Segment) -> list[Seed]:
        """A cycle of each stable stretch of a segment that is in the box; or ProofError.

        If the branch of one meets the range, it is in the box there.
        """
        system, inside = segment.system, self.edges(segment.system)
        tests = factors_of([*system.boundary, *system.limits, *inside])
        known = system.signs(tests, segment.enclosure(segment.parameters))
        if system.is_stable(known) is False or any(edge.sign_at(known) == -1 for edge in inside):
            return []
        if self.box:
            inside = [*inside, *filter(None, (self._end(system, side) for side in (-1, 1)))]
        try:
            parts = segment.divided(factors_of([*system.boundary, *system.limits, *inside]))
            return [seed for seed, _ in _stable_stretches(system, parts, inside)]
        except ProofError:
            if not self.box:
                raise
        return self._seeds_at_tie(segment, segment.divided(tests))

    def _end(self, system: ReducedSystem, side: int) -> Factored | None:
        """A function that is not negative on the range's side of its lower (-1) or upper end."""
        end = self.high if side > 0 else self.low
        return (
            system.on_curve((Fraction(end) - symbol(system.names[-1])) * side)
            if end not in (-inf, inf)
            else None
        )

    def _seeds_at_tie(self, segment: Segment, parts: Division) -> list[Seed]:
        """Where a branch may end just as the range does. The segment must keep off the edges."""
        system, seeds = segment.system, []
        edges = set(self.edge_tests(system))
        if any(part.vanishing & edges for part in parts if isinstance(part, Zero)):
            raise ProofError("A cycle may meet the box and the range at once.")
        for seed, zeros in _stable_stretches(system, parts, self.edges(system)):
            way = (seed.parameter < self.low) - (seed.parameter > self.high)
            # Beyond a border the branch may go on, and leave the box before it meets the range.
            stops = [zero.u[-1] for zero in zeros if system.is_stable(zero.signs) is False]
            if way and not any(way * (t - seed.u[-1]) > 0 for t in (*stops, *segment.births)):
                raise ProofError("A cycle may leave the box before it meets the range.")
            seeds.append(seed)
        return seeds


def _stable_stretches(
    system: ReducedSystem, parts: Division, inside: list[Factored]
) -> Iterator[tuple[Seed, list[Zero]]]:
    """A cycle of each on which these are not negative somewhere, and the zeros that end it."""

    def counts(part: SignedStretch | Zero) -> bool:
        is_inside = all(each.sign_at(part.signs) != -1 for each in inside)
        if not is_inside or system.is_stable(part.signs) is False:
            return False
        if isinstance(part, Zero) and part.vanishing & set(factors_of(g for _, g in system.guards)):
            cycle = system.cycle(part.u)
            return attracts_on_border(system.model, cycle, pieces_along(system.model, cycle))
        return True

    for k, part in enumerate(parts):
        # A cycle may be in the box only at the zero that ends its stretch.
        around = parts[max(k - 1, 0) : k + 2]
        if (
            isinstance(part, SignedStretch)
            and any(map(counts, around))
            and system.is_stable(part.signs) is not False
        ):
            if (seed := part.seed()).is_stable is None:
                raise ProofError("The stability of a cycle is not decided.")
            if seed.is_stable:
                yield seed, [zero for zero in around if isinstance(zero, Zero)]


@lru_cache(maxsize=1024)
def _edges(box: Box, system: ReducedSystem) -> list[Factored]:
    moduli, found = system.model.moduli or (None,) * system.size, list[Expression]()
    for place, x in enumerate(system.points):
        (low, high), modulus = box[place % system.size], moduli[place % system.size]
        if modulus is None:
            found += [x - low, high - x]
        elif constant_sign(modulus - (high - low)) == 1:
            # An angle is in the box if any of its lifts is.
            scale = 2 * PI / modulus
            found.append(
                call("cos", scale * (x - (low + high) / 2)) - call("cos", scale * (high - low) / 2)
            )
    return list(dict.fromkeys(map(system.on_curve, found)))
