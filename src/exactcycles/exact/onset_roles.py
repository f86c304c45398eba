"""The parts of an answer for any map, where branch factors need not divide the onset polynomial."""

from collections.abc import Callable
from dataclasses import replace
from math import prod

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import Product, degree_in, parameter_ring
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.multipliers import at_target_where_varying
from exactcycles.exact.parts import Part, Target
from exactcycles.exact.question import CycleFindings

ClassValue = Callable[[OrbitType, Target | None, CycleFindings], Product]
"""The polynomial of a whole class of cycles at a target."""


def at_part(factors: Product, target: Target | None, findings: CycleFindings) -> Product:
    """The value of a class whose P_n is known."""
    findings.cycles |= any(degree_in(poly, -1) > 0 for poly, _ in factors)
    if target is None:
        return factors
    factors, always = at_target_where_varying(factors, target)
    findings.always |= always
    return factors


class PartsByDivisors:
    """Evaluates parts. A branch has as much of the onset polynomial as it shares with it.

    For a polynomial of the line that is all of the branch's polynomial (Theorem 7). For another
    map a branch may be at a pole, or two eigenvalues may branch together.
    """

    def __init__(self, value: ClassValue, findings: CycleFindings, parameters: int) -> None:
        self._value, self._findings = value, findings
        self._one = parameter_ring(parameters).constant(1)
        self._branches: dict[tuple[OrbitType, Target | None], tuple[fmpz_mpoly, fmpz_mpoly]] = {}

    def __call__(self, part: Part) -> Product:
        """The part's polynomial, with its multiplicity."""
        if (part.cycles, part.target) in self._branches:
            shared, unshared = self._branches.pop((part.cycles, part.target))
            # Where symmetry breaks, the parent is a cycle of the period too, and counts itself.
            return [(shared, 2), (unshared, 1)] if part.multiplicity == 2 else [(shared, 1)]
        factors = self._value(part.cycles, part.target, self._findings)
        if not part.without:
            return [(poly, power * part.multiplicity) for poly, power in factors]
        rest = self._expanded(factors)
        for branch in part.without:
            is_shorter = branch.parent_period != part.cycles.period or part.cycles.sign == -1
            findings = replace(self._findings) if is_shorter else self._findings
            whole = self._expanded(self._value(branch.cycles, branch.target, findings))
            self._findings.checked |= findings.checked
            shared = whole.gcd(rest)
            self._branches[branch.cycles, branch.target] = shared, whole / shared
            rest = rest / shared
        return [(rest, 1)]

    def _expanded(self, factors: Product) -> fmpz_mpoly:
        return prod((poly**power for poly, power in factors), start=self._one)
