"""One smooth, reduced system for some cycles, and the functions that decide their stability.

Whatever reduced it, a symmetry, a subspace, a factor or a piece, later code sees only unknowns,
equations and tests. A vector `u` holds the unknowns and then the parameter. A `cycle` holds the
states of each point in turn, and then the parameter.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from operator import attrgetter

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.margins import (
    LONG_IN_PLANE,
    Margins,
    in_frames,
    margin_formulas,
    margins,
)
from exactcycles.formulas.normal_form import Factored, factored, folded, unfactored
from exactcycles.formulas.tree import ZERO, Expression, derivative, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Guard
from exactcycles.maps.structure import DomainEdge, domain_edges
from exactcycles.maps.subspaces import Subspace
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.stability.systems.components import vanishing_factors
from exactcycles.stability.systems.functions import Functions, Residuals, functions
from exactcycles.stability.systems.lattice import Lattice
from exactcycles.stability.systems.one_sided import OneSided, Signs
from exactcycles.stability.systems.switching import Switching

Tests = tuple[Expression, ...]
"""Functions of a system's unknowns whose signs are kept track of."""

# A trace that is known better than this needs no second look.
_LOOSE = 1 / 64


def factors_of(quantities: Iterable[Factored]) -> Tests:
    """Each factor of these, once."""
    return tuple(dict.fromkeys(factor for each in quantities for factor in each.factors))


@dataclass(frozen=True, eq=False)
class ReducedSystem:
    """A `solving.arcs.Curve` of cycles. Get the systems of an itinerary from `systems_of`."""

    lattice: Lattice
    space: Subspace
    """The class that it belongs to."""
    narrower: tuple[Subspace, ...]
    """Classes inside that one, whose cycles are shorter or have a system of their own."""
    places: tuple[int, ...]
    """Of the unknowns, in a cycle's vector. With none, there is one idle unknown that is 0."""
    points: tuple[Expression, ...]
    equations: Residuals
    steps: tuple[tuple[Expression, ...], ...]
    """The Jacobians of the return map's steps on the curve, each with its determinant last.

    A symmetric cycle returns after half its period, through its reflection.
    """

    @property
    def model(self) -> Map:
        """The map."""
        return self.lattice.model

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.model.states)

    @property
    def period(self) -> int:
        """The number of points of a cycle."""
        return len(self.lattice.itinerary)

    @property
    def is_symmetric(self) -> bool:
        """Whether a reflection takes each cycle half way round itself."""
        return len(self.steps) < self.period

    @property
    def names(self) -> tuple[str, ...]:
        """The unknowns, and then the parameter."""
        return self.equations.names

    def functions(self, expressions: Sequence[Expression]) -> Functions:
        """Some expressions in the unknowns."""
        return functions(tuple(expressions), self.names)

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        return self.equations.residual(u)

    def jacobian(self, box: Vector) -> Matrix:
        """Their slopes over a box."""
        return self.equations.jacobian(box)

    def where(self, test: Expression) -> Residuals:
        """The square system for the points of the curve at which a test is 0."""
        return Residuals((*self.equations.expressions, test), self.names)

    def at(self, parameter: Fraction) -> "AtParameter":
        """The square system for the cycles at one parameter."""
        return AtParameter(self.equations, parameter)

    def cycle(self, u: Vector) -> list[Number]:
        """The whole cycle, from the unknowns."""
        return [*self.functions(self.points).at(u), u[-1]]

    def unknowns(self, cycle: Vector) -> list[Number]:
        """The unknowns, from a whole cycle of this system."""
        return [*([cycle[k] for k in self.places] or [arb(0)]), cycle[-1]]

    def on_curve(self, expression: Expression) -> Factored:
        """The factors of a function of the unknowns; 0 if one of them is an equation."""
        whole = folded(expression, {})
        found = factored(whole) if whole else unfactored(expression)
        is_zero = any(power > 0 and f in self._zeros for f, power in found.powers)
        return Factored(0) if is_zero else found

    @cached_property
    def _zeros(self) -> set[Expression]:
        return vanishing_factors(self.equations.expressions if len(self.steps) == 1 else ())

    def at_points(self, expression: Expression, step: int) -> Factored | None:
        """The factors of a function of the states at one point; None if it is undefined there."""
        value = folded(expression, self.lattice.steps(self.points)[step])
        return self.on_curve(value) if value else None

    @cached_property
    def _formulas(self) -> Margins:
        return margin_formulas(self._jacobians, self.size)

    def _of_monodromy(self, formula: Expression) -> Factored:
        """Factors tell apart what happens at once. A long cycle's would be too large to find."""
        is_short = len(self.steps) == 1 or symbols_in(formula) <= {self.names[-1]}
        return self.on_curve(formula) if is_short else unfactored(formula)

    @cached_property
    def boundary(self) -> list[Factored]:
        """The margins that are 0 at an eigenvalue 1, at -1, and at a pair with product 1."""
        return list(map(self._of_monodromy, self._formulas.boundary))

    @cached_property
    def guards(self) -> list[tuple[Guard, Factored]]:
        """Those of each step's piece, at its point."""
        steps = enumerate(self.lattice.itinerary)
        found = ((g, self.at_points(g.expression, k)) for k, piece in steps for g in piece.guards)
        return [(guard, Factored(-1) if value is None else value) for guard, value in found]

    @cached_property
    def domain(self) -> list[tuple[Factored, DomainEdge]]:
        """What is 0 where the cycle meets infinity, a pole or the edge of the map's domain."""
        found = [(self.on_curve(edge.expression), edge) for edge in domain_edges(self.points)]
        for k, piece in enumerate(self.lattice.itinerary):
            for edge in domain_edges([*piece.components, *(g.expression for g in piece.guards)]):
                value = self.at_points(edge.expression, k) or Factored(-1)
                if not (value.sign or edge.is_closed):
                    found.append((Factored(-1), DomainEdge(edge.expression, True, False)))
                elif value.sign:
                    found.append((value, edge))
                else:
                    found.append(
                        (self._inwards(edge.expression, k), edge._replace(is_closed=False))
                    )
        for fold in self.switching.folds if self.switching else ():
            found.append((self._of_monodromy(fold), DomainEdge(fold, True, True)))
        if self.switching and self.places:
            # Its own piece may have a fold that no margin shows.
            fold = margin_formulas(self.steps, self.size).boundary[0]
            found.append((self._of_monodromy(fold), DomainEdge(fold, False, True)))
        return list({(value, edge[1:]): (value, edge) for value, edge in found}.values())

    def _inwards(self, edge: Expression, step: int) -> Factored:
        """For a point that stays on an edge: what is negative if the points beside it leave."""
        if self.size == 1:
            return self.trace or Factored(0)
        states, image = self.model.states, self.lattice.itinerary[step].components
        normal = [derivative(edge, x) for x in states]
        pairs = product(zip(normal, image, strict=True), zip(normal, states, strict=True))
        rate = sum((a * derivative(f, x) * b for (a, f), (b, x) in pairs), ZERO)
        return self.at_points(rate, step) or Factored(0)

    @cached_property
    def lies_on_border(self) -> bool:
        """Whether a point is on a border at every parameter."""
        return any(not value.sign for _, value in self.guards)

    @cached_property
    def one_sided(self) -> OneSided | None:
        """On the line, what decides the stability of a cycle that lies on a border."""
        is_needed = self.lies_on_border and self.size == 1
        return (
            OneSided.of(self.lattice, self.points, self.at_points, self.on_curve)
            if is_needed
            else None
        )

    @cached_property
    def switching(self) -> Switching | None:
        """With several states, what the pieces differ in, for a cycle that lies on a border."""
        if self.size == 1 or not self.lies_on_border:
            return None
        return Switching.of(self.lattice, self.points, self.at_points, self.is_symmetric)

    @property
    def _jacobians(self) -> Sequence[Sequence[Expression]]:
        """`steps`, with 0 for whatever only `switching` can decide."""
        return list(map(self.switching.shared, self.steps)) if self.switching else self.steps

    @cached_property
    def trace(self) -> Factored | None:
        """What is 0 where the whole cycle is superstable; None if no cycle is called so."""
        if self.one_sided:
            return self.one_sided.trace
        if self.size > 2 or (self.switching and self.switching.varying):
            return None
        if self.size == 2:
            found = self._formulas
            return self._of_monodromy(found.square_trace if self.is_symmetric else found.trace)
        if len(self.steps) == 1:
            return self.on_curve(self.steps[0][0])
        # A flat critical point is a simple zero of a factor, though not of the multiplier.
        slopes = (
            self.at_points(derivative(piece.components[0], self.model.states[0]), k)
            for k, piece in enumerate(self.lattice.itinerary[: len(self.steps)])
        )
        return Factored.product((slope or unfactored(self.steps[0][0]), 1) for slope in slopes)

    @cached_property
    def limits(self) -> list[Factored]:
        """What else may end a stable stretch: the guards, the domain, and one-sided slopes."""
        found = [*(value for _, value in self.guards), *(edge for edge, _ in self.domain)]
        return [*found, *(self.one_sided.quantities if self.one_sided else ())]

    @cached_property
    def tests(self) -> Tests:
        """Every function at whose zeros a cycle can gain or lose its stability, or its formula."""
        return factors_of([*self.boundary, *self.limits])

    @cached_property
    def tests_and_trace(self) -> Tests:
        """With the factors that are 0 at a superstable point."""
        return tuple(dict.fromkeys((*self.tests, *(self.trace.factors if self.trace else ()))))

    def is_admissible(self, signs: Signs) -> bool:
        """Whether no sign that is known puts a point outside its piece or the map's domain."""
        kept = [
            *(value for _, value in self.guards),
            *(value for value, edge in self.domain if edge.is_one_sided),
        ]
        return not any(value.sign_at(signs) == -1 for value in kept)

    def is_stable(self, signs: Signs) -> bool | None:
        """From the signs of the tests: False, or True if the `other_margins` allow, or None."""
        if not self.is_admissible(signs):
            return False
        if self.one_sided:
            return self.one_sided.is_stable(signs)
        known = [margin.sign_at(signs) for margin in self.boundary]
        known += [abs(sign) if sign is not None else None for sign in self._edge_signs(signs)]
        return False if {0, -1} & set(known) else None if None in known else True

    def _edge_signs(self, signs: Signs) -> list[int | None]:
        return [edge.sign_at(signs) for edge, _ in self.domain if edge.sign]

    def other_margins(self, u: Vector) -> Vector:
        """Those that must be positive too, and whose signs cannot change in a stable stretch."""
        return self.margins(u).others if self.size > 2 else []

    def margins(self, box: Vector, turned: bool | None = None) -> Margins:
        """Of every cycle in a box. In the plane, a long one may need its Jacobians `in_frames`."""
        entries, width = self.step_entries.over(box), len(self.steps[0])
        steps = [entries[k : k + width] for k in range(0, len(entries), width)]
        if turned:
            return margins(in_frames(steps, attrgetter("mid"), box[0].of), 2)
        plain = margins(steps, self.size)
        if isinstance(box[0], arb) and self.is_long_in_plane and plain.trace.rad() > _LOOSE:
            framed = margins(in_frames(steps, float, arb), 2)
            return framed if framed.trace.rad() < plain.trace.rad() else plain
        return plain

    @property
    def is_long_in_plane(self) -> bool:
        """Whether its margins are worth taking `in_frames`."""
        return self.size == 2 and len(self.steps) >= LONG_IN_PLANE

    @cached_property
    def step_entries(self) -> Functions:
        """Those of `steps`, one step after another."""
        return self.functions([entry for step in self._jacobians for entry in step])

    @cached_property
    def _margin_places(self) -> Mapping[Expression, int]:
        formulas = [*self._formulas.boundary, *self._formulas[2:]]
        return {f: k for k, f in enumerate(formulas)} if len(self.steps) > 1 else {}

    def values(self, tests: Tests, box: Vector) -> list[Number]:
        """Some tests over a box. A margin is taken from its steps, each in mean value form."""
        places = self._margin_places
        others = iter(self.functions([f for f in tests if f not in places]).over(box))
        found = None if places.keys().isdisjoint(tests) else self.margins(box)
        known = [*found.boundary, *found[2:]] if found else []
        return [known[places[f]] if f in places else next(others) for f in tests]

    def signs(self, tests: Tests, box: Vector) -> Signs:
        """Those that some tests are proved to have over balls."""
        signs = zip(tests, map(sign_of_ball, self.values(tests, box)), strict=True)
        return {test: sign for test, sign in signs if sign}


@dataclass(frozen=True)
class AtParameter:
    """A curve's equations, and that the parameter has a given value."""

    curve: Residuals
    parameter: Fraction
    guard_bits: int = 96

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        return [*self.curve.residual(u), u[-1] - BALLS.constant(self.parameter)]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns."""
        return [*self.curve.jacobian(u), [*[arb(0)] * (len(u) - 1), arb(1)]]
