"""The right polynomial's values at single points, for maps whose denominators are known.

One resultant or determinant gives each value, so this reaches the largest results.
"""

from fractions import Fraction

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.checks.modular.one_state import OneState
from exactcycles.checks.modular.pencil import Pencil
from exactcycles.checks.question import CycleClass, Group, Question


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

        def value(cycles: CycleClass, c: fmpz_poly) -> nmod:
            cleared = at.resultant(cycles, c) * self._poles(s) ** self._order(at, cycles, c)
            return cleared ** (self.exponent // at.repeats(cycles))

        return self._question.groups(condition, at.odd, value, lambda whole, part: part)

    def _order(self, at: OneState, cycles: CycleClass, condition: fmpz_poly) -> int:
        """The resultant's degree in the family's parameter."""
        return int(at.points(cycles).degree() * cycles.steps * self._growth) * condition.degree()

    def degree(self, condition: fmpz_poly) -> int | None:
        """The total degree of the right polynomial, if it is known."""
        at, classes = OneState(self._pencil, self._pencil.draw()), self._question.classes
        # Where the family's parameter has a finite limit, the degree may fall short.
        if self._degree <= self._poles.degree():
            return None
        return self._degree * sum(
            self._order(at, cycles, condition) * power // at.repeats(cycles)
            for _, cycles, power in classes(at.odd)
        )


class HenonMapCheck:
    """The same for the named Hénon map."""

    def __init__(self, pencil: Pencil, question: Question) -> None:
        self._pencil, self._question, self.exponent = pencil, question, question.period

    def expected(self, s: int, condition: fmpz_poly) -> dict[Group, nmod]:
        """By role, up to a constant for each prime."""
        from exactcycles.checks.modular.henon import HenonTraces

        (first, over), (second, under) = self._pencil.components
        a = -first[2, 0](s) / over[0, 0](s)
        b = second[1, 0](s) / under[0, 0](s) if second else a * 0
        question, prime = self._question, self._pencil.prime
        traces = HenonTraces(question.period, int(a), int(b), prime)
        return traces.expected(condition, question.observable == "trace", question.is_onset)

    def degree(self, condition: fmpz_poly) -> int | None:
        """The total degree of the right polynomial, if it is known."""
        return None
