"""What a map is: states, parameters, and an expression for each component."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import Any

from flint import fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.kinds import Ring
from exactcycles.formulas.definedness import rebuilt_if_defined
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ZERO,
    Expression,
    derivative,
    is_algebraic,
    replaced,
    symbol,
)
from exactcycles.maps.named import NAMED_MAPS, Interval, ParameterRoles

__all__ = ["NAMED_MAPS", "Map", "polynomial_map"]


@dataclass(frozen=True)
class Map:
    """A map of one or more states, with any number of parameters.

    >>> from exactcycles.arithmetic.kinds import RATIONALS
    >>> x, c = symbol("x"), symbol("c")
    >>> square = Map("x^2 + c", ("x",), ("c",), (x**2 + c,))
    >>> square.program(order=1).bound(RATIONALS, [5])(3)  # f, df/dx and df/dc
    [14, 6, 1]
    """

    name: str
    """One of NAMED_MAPS, or a formula in a spelling that reads back to the same function."""
    states: tuple[str, ...]
    parameters: tuple[str, ...]
    """The free parameters, in alphabetical order."""
    components: tuple[Expression, ...]
    """The next value of each state, with the fixed parameters written in."""
    fixed: tuple[tuple[str, Fraction], ...] = ()
    """The parameters of a named map that are set. A formula has them written into its name."""
    moduli: tuple[Expression | None, ...] = ()
    """If any state is an angle: for each, the constant that it is reduced by, or None."""
    delayed: bool = False
    """Whether the states are (x_n, x_(n-1), ...) of one recurrence."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickled Matrix of the first release holds a map without expressions: it is read again.
        if "components" not in state:
            from exactcycles.maps.resolve import read_map

            reading = read_map(state["name"], state["parameters"][0], dict(state["fixed"]))
            state = vars(reading.model)
        vars(self).update(state)

    @property
    def is_named(self) -> bool:
        """Whether the map is known by a name, and not by its formula."""
        return self.name in NAMED_MAPS

    @cached_property
    def is_algebraic(self) -> bool:
        """Whether each component is a rational function with rational coefficients."""
        return is_algebraic(*self.components) and not self.moduli

    @property
    def is_classical(self) -> bool:
        """Whether this is a map of the paper, or any nonlinear polynomial with one parameter."""
        return bool(self.roles) or (len(self.parameters) == 1 and len(self.coefficients) > 2)

    @property
    def roles(self) -> ParameterRoles | None:
        """Those of a named map's parameters, if it declares them and one is left free."""
        return NAMED_MAPS[self.name].roles if self.is_named and self.parameters else None

    @property
    def trace_name(self) -> str | None:
        """If its multiplier polynomials are in the trace and not an eigenvalue, their variable."""
        return self.roles.trace if self.roles else None

    @property
    def usual_range(self) -> Interval | None:
        """The default range of a named map's parameter, if that is the only one free."""
        named = NAMED_MAPS.get(self.name)
        return named.between if named and self.parameters == (named.parameter,) else None

    @property
    def usual_box(self) -> tuple[Interval, ...] | None:
        """The natural domain of a named map that has one: an interval for each state."""
        return NAMED_MAPS[self.name].box if self.is_named else None

    def at(self, values: Mapping[str, Fraction]) -> "Map":
        """The map with these parameters fixed too. ZeroDivisionError where it is undefined."""
        return replace(
            self,
            parameters=tuple(name for name in self.parameters if name not in values),
            components=tuple(replaced(f, values, rebuilt_if_defined) for f in self.components),
            fixed=(*self.fixed, *values.items()),
        )

    def program(self, order: int = 0) -> Program:
        """A program in the states, with the parameters as constants; angles are not reduced.

        It gives the components; from order 1, then the derivatives of each by the states and the
        parameters; at order 2, then those of each entry of the Jacobian, row after row.
        """
        if order not in self._programs:
            names, outputs = (*self.states, *self.parameters), list(self.components)
            if order > 0:
                outputs += [derivative(f, name) for f in self.components for name in names]
            if order > 1:
                outputs += [derivative(f, n) for row in self.jacobian for f in row for n in names]
            self._programs[order] = Program(outputs, self.states, self.parameters)
        return self._programs[order]

    @cached_property
    def _programs(self) -> dict[int, Program]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def jacobian(self) -> tuple[tuple[Expression, ...], ...]:
        """Row i holds the derivatives of component i by the states."""
        return tuple(tuple(derivative(f, x) for x in self.states) for f in self.components)

    @cached_property
    def rational_components(self) -> tuple[RationalFunction, ...]:
        """An algebraic map multiplied out, in the states and then the parameters."""
        count = len(self.states)
        variables = RationalFunction.variables(count + len(self.parameters))
        evaluate = self.program().bound(Ring(variables[0] ** 0), variables[count:])
        return tuple(evaluate(*variables[:count]))

    @cached_property
    def coefficients(self) -> tuple[Ratio, ...]:
        """Of x^0, x^1, ..., for a polynomial of the line with at most one parameter; else none."""
        if not self.is_algebraic or len(self.states) > 1 or len(self.parameters) > 1:
            return ()
        top, bottom = (f := self.rational_components[0]).top, f.bottom
        if bottom.degrees()[0] > 0:
            return ()

        def column(poly: Any, power: int) -> fmpz_poly:
            terms = {sum(powers[1:]): c for powers, c in poly.terms() if powers[0] == power}
            return fmpz_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])

        powers = range(max(top.degrees()[0], 0) + 1)
        return tuple(Ratio.of(column(top, k), column(bottom, 0)) for k in powers)

    @cached_property
    def degree(self) -> int:
        """An algebraic map's highest degree in the states, over numerators and denominators."""
        sides = (side for f in self.rational_components for side in (f.top, f.bottom))
        count = len(self.states)
        return max(int(sum(powers[:count])) for side in sides for powers in side.monoms())

    @cached_property
    def centre(self) -> Ratio:
        """The shift s for which f(x + s) - s has no term of the second highest degree."""
        return self.coefficients[-2] / (self.coefficients[-1] * -self.degree)

    @cached_property
    def centred(self) -> tuple[Ratio, ...]:
        """The coefficients of f(x + centre) - centre, a map with the same multipliers."""
        return tuple(self._centred_coefficient(k) for k in range(self.degree + 1))

    def _centred_coefficient(self, k: int) -> Ratio:
        total = Ratio.of(0)
        for i in range(self.degree, k - 1, -1):
            total = total * self.centre + self.coefficients[i] * comb(i, k)
        return total if k else total - self.centre

    @cached_property
    def is_odd(self) -> bool:
        """Whether `coefficients` give f(-x) = -f(x) after a shift: mirror cycles count once."""
        if len(self.coefficients) < 4 or self.degree % 2 == 0:
            return False
        # From the top, where the coefficients are cheap: most maps fail at the first.
        return not any(map(self._centred_coefficient, range(self.degree - 1, -1, -2)))


def polynomial_map(name: str, state: str, parameter: str, coefficients: Sequence[Ratio]) -> Map:
    """The map of the line with these coefficients of state^0, state^1, ..."""
    x, t = symbol(state), symbol(parameter)

    def polynomial(terms: Sequence[Any], variable: Expression) -> Expression:
        return sum((c * variable**k for k, c in enumerate(terms)), ZERO)

    terms = [polynomial(c.top, t) / polynomial(c.bottom, t) for c in coefficients]
    return Map(name, (state,), (parameter,), (polynomial(terms, x),))
