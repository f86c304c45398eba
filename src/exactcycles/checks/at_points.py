"""The right polynomial's values at single points, for maps whose denominators are known.

One resultant or determinant gives each value, so this reaches the largest results.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.arithmetic.counting import cycle_count
from exactcycles.checks.modular.one_state import OneState
from exactcycles.checks.modular.pencil import Pencil
from exactcycles.checks.question import CycleSort, Group, Question
from exactcycles.maps.model import Map


class KnownDegree(NamedTuple):
    """A degree of the right polynomial."""

    value: int
    variable: int | None = None
    """The index of the variable that it is in; None for the total degree."""


class PolynomialMapCheck:
    """For a polynomial of the line. Each value is a factor's to the power `exponent`."""

    def __init__(
        self, pencil: Pencil, question: Question, poles: nmod_poly, growth: Fraction, degree: int
    ) -> None:
        """At a pole of a family's parameter, of this degree in s, f' grows like its `growth`."""
        self._pencil, self._question = pencil, question
        self._poles, self._growth, self._degree = poles, growth, degree
        self.exponent = 2 * question.period

    @staticmethod
    def of(pencil: Pencil, question: Question) -> "PolynomialMapCheck | None":
        """The check for a quadratic, an odd cubic, or a polynomial whose cycles stay finite."""
        if len(pencil.components) > 1:
            return None
        c, (bottom, *rest) = pencil.in_one_state()
        if rest or len(c) < 3:
            return None
        if len(c) == 3:
            # The map is conjugate to T/4 - x^2, where f' grows like the square root of T.
            top, bottom = c[1] * (c[1] - 2 * bottom) - 4 * c[0] * c[2], bottom * bottom
            growth = Fraction(1, 2)
        elif len(c) == 4 and OneState(pencil, pencil.draw()).odd:
            # It is conjugate to r x - x^3, where f' grows like r.
            top, bottom, growth = 3 * c[1] * c[3] - c[2] * c[2], 3 * c[3] * bottom, Fraction(1)
        elif bottom.degree() == c[-1].degree() == 0:
            top, growth = bottom, Fraction(0)
        else:
            return None
        common = top.gcd(bottom)
        degree = max(top.degree(), bottom.degree()) - common.degree()
        return PolynomialMapCheck(pencil, question, bottom / common, growth, degree)

    def expected(self, s: int, condition: fmpz_poly) -> dict[Group, nmod]:
        """By role, up to a constant for each prime."""
        at = OneState(self._pencil, s)

        def value(cycles: CycleSort, c: fmpz_poly) -> nmod:
            cleared = at.resultant(cycles, c) * self._poles(s) ** self._order(at, cycles, c)
            return cleared ** (self.exponent // at.repeats(cycles))

        return self._question.groups(condition, at.odd, value, lambda whole, part: part)

    def _order(self, at: OneState, cycles: CycleSort, condition: fmpz_poly) -> int:
        """The resultant's degree in the family's parameter."""
        return int(at.points(cycles).degree() * cycles.steps * self._growth) * condition.degree()

    def degree(self) -> KnownDegree | None:
        """The total degree, or the degree in a multiplier that is a variable, if it is known."""
        at, condition = OneState(self._pencil, self._pencil.draw()), self._question.condition
        classes = [(cycles, power) for _, cycles, power in self._question.classes(at.odd)]
        if condition is None:
            return KnownDegree(sum(at.points(c).degree() // at.repeats(c) for c, _ in classes), -1)
        # Where the family's parameter has a finite limit, the degree may fall short.
        if self._degree <= self._poles.degree():
            return None
        orders = (self._order(at, c, condition) * power // at.repeats(c) for c, power in classes)
        return KnownDegree(self._degree * sum(orders))


class HenonMapCheck:
    """The same for a map that is conjugate to x_(k+1) = a + b x_(k-1) - x_k^2."""

    def __init__(self, model: Map, question: Question, a: nmod_poly, b: nmod_poly) -> None:
        self._model = model
        self._question, self._a, self._b, self.exponent = question, a, b, question.period

    @staticmethod
    def of(pencil: Pencil, question: Question) -> "HenonMapCheck | None":
        """The check for (x, y) -> (quadratic(x) + linear(y), linear(x)), with no denominator."""
        # The determinants are in the trace, which gives any eigenvalue but 0 or a variable one.
        by_eigenvalue = question.observable == "eigenvalues" and (question.condition or [0])[0]
        if len(pencil.components) != 2 or not (by_eigenvalue or question.observable == "trace"):
            return None
        if any(list(t) != [(0, 0)] or t[0, 0].degree() for _, t in pencil.components):
            return None
        sides = [
            {powers: c * (1 / bottom[0, 0][0]) for powers, c in top.items()}
            for top, bottom in pencil.components
        ]
        swapped = [{powers[::-1]: c for powers, c in side.items()} for side in sides[::-1]]
        for f, g in (sides, swapped):
            known = f.keys() <= {(2, 0), (1, 0), (0, 1), (0, 0)} and g.keys() <= {(1, 0), (0, 0)}
            if known and (2, 0) in f:
                zero = f[2, 0] * 0
                coupling, half = f.get((0, 1), zero), f.get((1, 0), zero) / 2
                b = coupling * g.get((1, 0), zero)
                constant = f.get((0, 0), zero) + coupling * g.get((0, 0), zero)
                a = half * (half + b - 1) - f[2, 0] * constant
                return HenonMapCheck(pencil.model, question, a, b)
        return None

    def expected(self, s: int, condition: fmpz_poly) -> dict[Group, nmod]:
        """By role, up to a constant for each prime."""
        from exactcycles.checks.modular.henon import HenonTraces

        question = self._question
        traces = HenonTraces(question.period, int(self._a(s)), int(self._b(s)), self._a.modulus())
        return traces.expected(condition, question.observable == "trace", question.is_onset)

    def degree(self) -> KnownDegree | None:
        """For the named map, the degree in a trace that is a variable, or else in a."""
        period, condition = self._question.period, self._question.condition
        cycles = cycle_count(period, 2)
        if condition is None:
            return KnownDegree(cycles, -1)
        if self._model.name != "henon" or not {"a", "A"} & {*self._model.parameters}:
            return None
        # A cycle's trace grows like a^(period/2).
        return KnownDegree(cycles * period * condition.degree() // 2, 0)


def point_check(pencil: Pencil, question: Question) -> PolynomialMapCheck | HenonMapCheck | None:
    """The check by single points, if one applies."""
    return PolynomialMapCheck.of(pencil, question) or HenonMapCheck.of(pencil, question)
