"""The ring of functions on the orbits of an algebraic map, over any field.

Every point of an orbit is an unknown, and so is the inverse of each denominator there. So the
equations keep the map's own degree, and neither poles nor infinity give solutions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from exactcycles.arithmetic.algebra.groebner import (
    Budget,
    Monomials,
    Schedule,
    Sparse,
    add_multiple,
    groebner_basis,
    replayed_basis,
)
from exactcycles.arithmetic.algebra.polynomial_ring import PlainTerms, plain_terms, value_of
from exactcycles.arithmetic.algebra.quotient_ring import QuotientRing, RingElement
from exactcycles.arithmetic.algebra.small_matrices import (
    Entries,
    characteristic_coefficients,
    matrix_product,
)
from exactcycles.checks.irreducibility import factored
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map

StepPolynomial = tuple[tuple[tuple[int, ...], PlainTerms], ...]
"""For each monomial in a point, the inverses there and the next point: its coefficient."""


class CurveOfCycles(ComputationError):
    """The periodic points are not isolated."""


@dataclass(frozen=True)
class StepRelations:
    """One step of a map as polynomial equations, with its Jacobian. It pickles."""

    states: int
    inverses: int
    equations: tuple[StepPolynomial, ...]
    jacobian: tuple[tuple[StepPolynomial, ...], ...]


def step_relations(model: Map) -> StepRelations:
    """The relations between a point and its image."""
    return next(_relations(model, split=False))[0]


def fixed_point_branches(model: Map) -> list[tuple[StepRelations, int]]:
    """For period 1: a system for each choice of one factor of each equation, and its multiplicity.

    Intersection multiplicities add over the factors of an equation, so nothing is lost.
    """
    return list(_relations(model, split=True))


def _relations(model: Map, split: bool) -> Iterator[tuple[StepRelations, int]]:
    states, components = len(model.states), model.rational_components
    bottoms = [factored(f.bottom) if not f.bottom.is_constant() else [] for f in components]
    poles = list({str(pole): pole for each in bottoms for pole, _, _ in each}.values())
    width = 2 * states + len(poles)
    ring = fmpz_mpoly_ctx.get(("v", width + len(model.parameters)), "lex")
    gens = ring.gens()
    x, inverses, following = gens[:states], gens[states : width - states], gens[width - states :]

    def widened(poly: fmpz_mpoly) -> fmpz_mpoly:
        return poly.compose(*x, *gens[width:], ctx=ring)

    def stored(poly: fmpz_mpoly, scale: int = 1) -> StepPolynomial:
        grouped: dict[tuple[int, ...], list[Any]] = {}
        for powers, value in plain_terms(poly):
            grouped.setdefault(powers[:width], []).append((powers[width:], Fraction(value, scale)))
        return tuple((powers, tuple(terms)) for powers, terms in grouped.items())

    jacobian, choices = [], []
    for k, (f, factors) in enumerate(zip(components, bottoms, strict=True)):
        top, bottom = widened(f.top), widened(f.bottom)
        scale = int((f.bottom / prod(g**power for g, power, _ in factors)).leading_coefficient())
        inverse = prod(inverses[poles.index(g)] ** power for g, power, _ in factors)
        slopes = (top.derivative(j) - following[k] * bottom.derivative(j) for j in range(states))
        jacobian.append(tuple(stored(slope * inverse, scale) for slope in slopes))
        gap = top - (x if split else following)[k] * bottom
        choices.append(
            [(g, power) for g, power, _ in factored(gap)] if split and gap else [(gap, 1)]
        )
    guards = [stored(u * widened(pole) - 1) for u, pole in zip(inverses, poles, strict=True)]
    for choice in product(*choices):
        equations = (*(stored(g) for g, _ in choice), *guards)
        multiplicity = prod(power for _, power in choice)
        yield StepRelations(states, len(poles), equations, tuple(jacobian)), multiplicity


class CycleRing:
    """The functions on the pole-free orbits with x_(preperiod + period) = x_preperiod."""

    def __init__(
        self,
        step: StepRelations,
        orbits: OrbitType,
        one: Any,
        parameters: Sequence[Any],
        budget: Budget,
        simple_as: OrbitType | None = None,
        schedules: Sequence[Schedule] = (),
    ) -> None:
        """CurveOfCycles if the orbits are not isolated.

        With `simple_as`, only those are kept that are simple solutions for that longer type, and
        they are isolated. `schedules` are those of a ring at other parameters.
        """
        self.step, self.orbits = step, orbits
        self._one, self._parameters, self._budget = one, parameters, budget
        self._length = orbits.preperiod + orbits.period
        self._monomials = Monomials(1 + self._length * (step.states + step.inverses))
        self._given = list(schedules)
        self.schedules: list[Schedule] = []
        equations = [p for each in step.equations for p in self._placed(each)]
        # The first variable is the inverse of the system's Jacobian determinant, or else unused.
        spare = self._monomials.variables[0]
        self.ring = self._quotient([*equations, *([] if simple_as else [{spare: one}])])
        if simple_as:
            regular = {m + spare: c for m, c in self._determinant(simple_as).terms.items()}
            self.ring = self._quotient([*equations, {**regular, 0: -one}])
        if not self.ring.is_finite:
            raise CurveOfCycles("The periodic points are not isolated.")

    def _quotient(self, equations: list[Sparse]) -> QuotientRing:
        if self._given:
            schedule = self._given.pop(0)
            relations = replayed_basis(equations, self._monomials, schedule, self._budget)
        else:
            relations, schedule = groebner_basis(equations, self._monomials, self._budget)
        self.schedules.append(schedule)
        return QuotientRing(self._monomials, relations, self._one, self._budget)

    def _variables(self, index: int) -> list[int]:
        """The states at this place of the orbit, then the inverses. Inverses rank highest."""
        index = index if index < self._length else self.orbits.preperiod
        variables, states, inverses = (
            self._monomials.variables,
            self.step.states,
            self.step.inverses,
        )
        first = 1 + self._length * inverses + index * states
        return variables[first : first + states] + variables[1 + index * inverses :][:inverses]

    def _placed(self, poly: StepPolynomial) -> list[Sparse]:
        """The polynomial at each step of the orbit."""
        values = [value_of(terms, self._parameters, self._one) for _, terms in poly]
        placed: list[Sparse] = []
        for index in range(self._length):
            variables = self._variables(index) + self._variables(index + 1)
            terms: Sparse = {}
            placed.append(terms)
            for (powers, _), value in zip(poly, values, strict=True):
                monomial = sum(power * v for power, v in zip(powers, variables, strict=False))
                terms[monomial] = terms[monomial] + value if monomial in terms else value
        return placed

    def coordinates(self) -> list[RingElement]:
        """The states at the orbit's first point."""
        return [self.ring.element({v: self._one}) for v in self._variables(0)[: self.step.states]]

    def jacobians(self) -> list[Entries]:
        """The map's Jacobian at each point of the orbit."""
        entries = [[self._placed(entry) for entry in row] for row in self.step.jacobian]
        return [
            [[self.ring.element(entry[index]) for entry in row] for row in entries]
            for index in range(self._length)
        ]

    def _determinant(self, longer: OrbitType) -> Any:
        """det(I - J) around the cycle, times the map's Jacobian determinant on the way to it."""
        steps, laps = self.jacobians(), longer.period // self.orbits.period
        around = along(steps[self.orbits.preperiod :] * laps)
        at_one: Any = sum(characteristic_coefficients(around), start=1)
        tail = (characteristic_coefficients(step)[-1] for step in steps[: longer.preperiod])
        return prod(tail, start=at_one)


def along(steps: Sequence[Entries]) -> Entries:
    """The product of the matrices of successive steps."""
    return reduce(lambda total, step: matrix_product(step, total), steps)


def returning_polynomial(
    model: Map, period: int, weights: Sequence[fmpq | int], preperiod: int = 0
) -> fmpq_poly:
    """The monic polynomial of sum(weight*state) at the points with x_(k + period) = x_k.

    Here k is the preperiod. The map is algebraic and has no free parameter. Each point counts with
    its multiplicity, shorter periods too, and no orbit meets a pole. CurveOfCycles unless the
    points are isolated.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> returning_polynomial(resolve_map("henon").at({"a": 1, "b": 2}), 1, [1, 0])
    x^2 + (-1)*x + (-1)
    """
    orbits = OrbitType(period, preperiod=preperiod)
    cycles = CycleRing(step_relations(model), orbits, fmpq(1), (), Budget())
    basis = cycles.ring.basis
    label: Sparse = {}
    for weight, state in zip(weights, cycles.coordinates(), strict=True):
        add_multiple(label, fmpq(weight), state.terms)
    rows = map(RingElement(cycles.ring, label).multiple, basis)
    entries = [row.get(monomial, 0) for row in rows for monomial in basis]
    return fmpq_mat(len(basis), len(basis), entries).charpoly()
