"""A map at one exact value of its parameter."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from math import prod
from typing import Any

from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial, complex_ball
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm, polynomial_form
from exactcycles.cycles.determinant import constant_determinant
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import InputError, quoted
from exactcycles.formats.tables import plain_number
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, nodes, symbol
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
        """The map with a real value written in. A complex one stays a parameter."""
        try:
            if isinstance(value, Fraction):
                self.map = _in_lowest_terms(model.at({model.parameters[0]: value}), model)
            elif value is not None:
                self._check_complex(value)
        except ZeroDivisionError:
            raise self._undefined("divides by zero") from None
        if not self.map.is_algebraic and not _constants_are_defined(self.map):
            raise self._undefined("leaves a function's domain")

    def _check_complex(self, value: ComplexRational) -> None:
        if self.size > 1 or not self.model.is_algebraic:
            raise InputError(
                "Only a polynomial or rational map of one state takes a complex parameter; "
                "give a real value."
            )
        if GaussianPolynomial.at(self.model.rational_components[0].bottom, value).degree < 0:
            raise ZeroDivisionError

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


def _in_lowest_terms(fixed: Map, family: Map) -> Map:
    """The map without the poles that cancel at this value of the parameter."""
    size = len(fixed.states)

    def poles(model: Map) -> list[tuple[Any, ...]]:
        return [f.bottom.degrees()[:size] for f in model.rational_components]

    def tree(poly: Any) -> Expression:
        total = ZERO
        for powers, coefficient in poly.terms():
            factors = (symbol(x) ** int(k) for x, k in zip(fixed.states, powers, strict=True))
            total += prod(factors, start=ZERO + int(coefficient))
        return total

    if not family.is_algebraic or poles(fixed) == poles(family):
        return fixed
    quotients = (tree(f.top) / tree(f.bottom) for f in fixed.rational_components)
    return replace(fixed, components=tuple(quotients))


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
