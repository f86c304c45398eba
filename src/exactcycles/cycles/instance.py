"""A map at one exact value of its parameter."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import zip_longest
from math import prod
from typing import Any

from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial, complex_ball
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import ComplexRational, to_fraction
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm, polynomial_form
from exactcycles.cycles.determinant import constant_determinant
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import InputError, quoted
from exactcycles.formats.tables import plain_number
from exactcycles.formulas.expansion import in_lowest_terms
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, call, nodes, symbol
from exactcycles.maps.model import Map

# Enough to tell the longest number that a user may type from the edge of a domain.
_DOMAIN_BITS = (64, 1 << 17)


class Instance:
    """A map with no free parameter, or with one and its value; InputError where it is undefined.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> Instance(resolve_map("henon", None, {"b": "0.3"}), Fraction(7, 5)).determinant
    Fraction(-3, 10)
    """

    def __init__(self, model: Map, value: Fraction | ComplexRational | None = None) -> None:
        self.model, self.value = model, value
        self.complex_value = value if isinstance(value, ComplexRational) else None
        self.size = len(model.states)
        self.map = model
        """The map with a real value written in, as by --set. A complex one stays a parameter."""
        self.cancels = False
        """Whether the formula has a pole that cancels at this value."""
        try:
            if isinstance(value, Fraction):
                fixed = model.at({model.parameters[0]: value})
                lowest = (in_lowest_terms(f, limited=False) for f in fixed.components)
                self.map = replace(fixed, components=tuple(lowest))
                self.cancels = self.map != fixed and bool(domain_edges(fixed))
            elif value is not None:
                self.map = self._at_complex(value)
                self.cancels = self.map != model
        except ZeroDivisionError:
            domain = "" if model.is_algebraic else " or leaves a function's domain"
            raise self._undefined(f"divides by zero{domain}") from None
        if not self.map.is_algebraic and not _constants_are_defined(self.map):
            raise self._undefined("leaves a function's domain")

    def _at_complex(self, value: ComplexRational) -> Map:
        """The map without a factor that its numerator and denominator share at this value."""
        if self.size > 1 or not self.model.is_algebraic:
            raise InputError(
                "Only a polynomial or rational map of one state takes a complex parameter; "
                "give a real value."
            )
        (f,), (x, t) = self.model.rational_components, (*self.model.states, *self.model.parameters)
        top, bottom = (GaussianPolynomial.at(side, value) for side in (f.top, f.bottom))
        if bottom.degree < 0:
            raise ZeroDivisionError
        if (common := top.gcd(bottom)).degree == 0:
            return self.model
        # A formula has no i, so that is written in the parameter.
        i = (symbol(t) - value.real) / value.imag

        def written(side: GaussianPolynomial) -> Expression:
            parts = zip_longest(side.real.coeffs(), side.imag.coeffs(), fillvalue=0)
            terms = (i * to_fraction(b) + to_fraction(a) for a, b in parts)
            return sum((c * symbol(x) ** k for k, c in enumerate(terms)), ZERO)

        quotient = written(top.over(common)) / written(bottom.over(common))
        return replace(self.model, components=(in_lowest_terms(quotient, limited=False),))

    def _undefined(self, cause: str) -> InputError:
        if self.value is None:
            return InputError(f"The map is defined nowhere, since it {cause}; check the formula.")
        return InputError(
            f"The map is not defined at {quoted(plain_number(self.value))}, where it {cause}; "
            "choose another value."
        )

    def system(
        self, orbit_type: OrbitType, *, every_point: bool = False, guard_bits: int = 64
    ) -> OrbitSystem:
        """The equations of an orbit at this value."""
        at = [partial(complex_ball, self.complex_value)] if self.complex_value else []
        return orbit_system(
            self.map, orbit_type, at=at, every_point=every_point, guard_bits=guard_bits
        )

    @cached_property
    def form(self) -> PolynomialForm | None:
        """The map as a polynomial recurrence, if it is a polynomial of the line or Hénon-like."""
        return polynomial_form(self.map, self.complex_value)

    @cached_property
    def determinant(self) -> Fraction | None:
        """The determinant of the Jacobian, if it is seen to be one rational everywhere."""
        return constant_determinant(self.map)

    @property
    def volume_factor(self) -> Fraction:
        """The modulus of `determinant`, or 0 if that is not known to be constant."""
        return abs(self.determinant or Fraction(0))

    @cached_property
    def degree(self) -> int:
        """For an algebraic map, about how many times more periodic points each step brings."""
        if self.form:
            return self.form.degree

        def in_states(poly: Any) -> int:
            return max((int(sum(powers[: self.size])) for powers in poly.monoms()), default=0)

        sides = ((f.top, f.bottom) for f in self.map.rational_components)
        return prod(max(*map(in_states, pair), 1) for pair in sides)

    @property
    def height_bits(self) -> int:
        """The bits of the longest number in the map: a long one can be near a collision."""
        numbers = [node.value for node in nodes(self.map.components) if node.rational is not None]
        numbers += vars(self.complex_value).values() if self.complex_value else ()
        return max((max(abs(q.numerator), q.denominator).bit_length() for q in numbers), default=1)


def domain_edges(model: Map) -> set[Expression]:
    """Expressions of which one is 0 wherever the map has a pole, or its domain an edge."""
    edges = set()
    for node in nodes(model.components):
        if node.operation in ("log", "sqrt", "real_power", "/"):
            edges.add(node.operands[node.operation == "/"])
        elif node.operation == "tan":
            edges.add(call("cos", node.operands[0]))
    return edges


def _constants_are_defined(model: Map) -> bool:
    constants: dict[Expression, None] = {}
    for node in nodes(model.components):
        if node.operation != "symbol" and all(each in constants for each in node.operands):
            constants[node] = None
    for bits in _DOMAIN_BITS:
        with working_precision(bits):
            if all(value.is_finite() for value in Program(list(constants), ()).bound(BALLS)()):
                return True
    return False
