"""From the parts of an answer to the factors of its record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import Product, Ratio, at_fraction, normalised
from exactcycles.checks.irreducibility import Split, factors_of, split
from exactcycles.exact.multipliers import lam_of, repeated
from exactcycles.exact.parts import Part
from exactcycles.exact.question import CycleFindings, MethodPlan, PolynomialQuestion
from exactcycles.exact.substitution import substituted
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Coefficients, Factor
from exactcycles.running.runner import Runner


@dataclass(frozen=True)
class Assembly:
    """Puts parts into the user's variables, splits them, and labels their factors."""

    model: Map
    question: PolynomialQuestion
    variables: tuple[str, ...]
    thorough: bool
    """Whether large factors are to be proved irreducible too."""
    runner: Runner

    def factors(
        self, parts: list[Part], plan: MethodPlan, findings: CycleFindings
    ) -> tuple[Factor, ...]:
        """The factors of all parts, in their order; or the factor 0 alone."""
        evaluate, factors = plan.evaluator(self.runner, findings), []
        places = list(range(len(self.variables)))
        if self.question.kind == "multiplier" and self.question.target is None:
            places[-1] = -1
        for part in parts:
            pieces = list(self._pieces(part, evaluate(part), plan.inner))
            if any(poly.is_zero() for poly, _, _ in pieces):
                return (zero_factor(self.variables),)
            factors += [
                Factor(
                    variables=self.variables,
                    coefficients=nested(poly, places),
                    role=part.role,
                    multiplicity=power,
                    parent_period=part.parent_period,
                    irreducible=True if proved else None,
                )
                for poly, power, proved in _merged(pieces)
            ]
        return tuple(factors)

    def _pieces(
        self, part: Part, product: Product, inner: Ratio
    ) -> Iterator[tuple[fmpz_mpoly, int, bool]]:
        """Empties `product`, so that a large polynomial is freed as soon as it can be."""
        while product:
            source, power = product.pop()
            if part.cycles.sign == -1 and part.target is None:
                half = self.question.half
                source = at_fraction(source, -1, -lam_of(source)) if half else repeated(source, 2)
            if self.question.kind == "dynatomic":
                # The state comes first in the record, and so decides the sign.
                first, *others = source.context().gens()
                source = source.compose(*others, first)
            source = normalised(source)
            shown = normalised(substituted(source, inner, self.runner))
            if shown.is_constant():
                pieces = [(shown, 1, False)] * shown.is_zero()
            elif self.model.is_classical and self.question.is_about_multipliers:
                pieces = split(shown, source, inner, self.thorough, self.runner)
            else:
                pieces = factors_of(shown, self.thorough, self.runner)
            del source, shown
            yield from ((poly, power * repeats, proved) for poly, repeats, proved in pieces)


def _merged(pieces: Split) -> Split:
    """Equal factors as one, in an order that does not depend on the method."""
    if len(pieces) < 2:
        return pieces
    merged: Split = []
    for poly, power, proved in sorted(pieces, key=lambda piece: _order(piece[0])):
        earlier = merged.pop()[1] if merged and merged[-1][0] == poly else 0
        merged.append((poly, earlier + power, proved))
    return merged


def _order(poly: fmpz_mpoly) -> tuple[Any, ...]:
    return poly.degrees(), poly.coeffs(), poly.monoms()


def zero_factor(variables: tuple[str, ...]) -> Factor:
    """The factor of a condition that holds at every value of these variables."""
    coefficients: Coefficients = (0,)
    for _ in variables[1:]:
        coefficients = (coefficients,)
    return Factor(variables=variables, coefficients=coefficients)


def nested(poly: fmpz_mpoly, variables: Sequence[int]) -> Coefficients:
    """The coefficients as a record holds them.

    >>> from exactcycles.arithmetic.algebra.polynomial_ring import LAM, T
    >>> nested(T * T - 5 * LAM, [0, 2])
    ((0, -5), (0,), (1,))
    """

    def dense(branch: dict[int, Any], depth: int) -> Coefficients:
        powers = range(max(branch, default=0) + 1)
        if depth == 1:
            return tuple(branch.get(k, 0) for k in powers)
        return tuple(dense(branch.get(k, {}), depth - 1) for k in powers)

    tree: dict[int, Any] = {}
    for index, powers in enumerate(poly.monoms()):
        branch = tree
        for variable in variables[:-1]:
            branch = branch.setdefault(int(powers[variable]), {})
        branch[int(powers[variables[-1]])] = int(poly.coefficient(index))
    return dense(tree, len(variables))
