"""The matrix method's work in the user's variables, as text."""

from fractions import Fraction

from flint import fmpq_mpoly, fmpz_mpoly

from exactcycles.arithmetic.polynomial_ring import LAM, RATIONAL_RING, degree_in, in_t
from exactcycles.arithmetic.rationals import number_text
from exactcycles.exact.cyclic.basis import Necklace
from exactcycles.exact.cyclic.rule import rule_for
from exactcycles.exact.multipliers import coefficients_in_lam, with_lam
from exactcycles.formats.export_names import multiplier_name
from exactcycles.formats.notation import Notation
from exactcycles.maps.model import Map


class Display:
    """Undoes the rule's stretch and scale. A named map is shown in the paper's form of it."""

    def __init__(self, model: Map, period: int) -> None:
        self.model, self.period = model, period
        self.rule, inner = rule_for(model, by_conjugacy=model.is_named)
        self._inner = fmpq_mpoly(in_t(inner.numerator), RATIONAL_RING) / inner.bottom[0]
        self._names = (model.parameters[0], "b", multiplier_name(model))
        letter = "y" if model.parameters[0].startswith("x") else "x"
        self.points = tuple(f"{letter}{k + 1}" for k in range(period))

    def converted(self, poly: fmpz_mpoly) -> fmpq_mpoly:
        return fmpq_mpoly(poly, RATIONAL_RING).compose(self._inner, *RATIONAL_RING.gens()[1:])

    def quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = top / common, bottom / common
        if bottom.is_one():
            return self._text(top)
        sides = (self._text(side) for side in (top, bottom))
        return "/".join(f"({side})" if set(side) & set(" /") else side for side in sides)

    def _text(self, poly: fmpq_mpoly) -> str:
        terms = [(tuple(map(int, m)), Fraction(int(c.p), int(c.q))) for m, c in poly.terms()]
        return "".join(Notation(self._names, number=number_text).terms(terms))  # type: ignore[arg-type]

    def entry(self, value: fmpz_mpoly, row_degree: int, column: Necklace) -> str:
        """A coefficient in the expansion of the multiplier times a polynomial of `row_degree`."""
        if not value:
            return "0"
        top = value * self.rule.stretch ** sum(column.generator)
        bottom = self.rule.stretch**row_degree * self.rule.scale**self.period
        return self.quotient(self.converted(top), self.converted(bottom))

    def monic(self, scaled: fmpz_mpoly) -> str:
        """A polynomial in the scaled multiplier, made monic in the true one."""
        poly = with_lam(scaled, LAM * self.rule.scale**self.period)
        leading = coefficients_in_lam(poly)[degree_in(poly, 2)]
        return self.quotient(self.converted(poly), self.converted(leading))

    def polynomial(self, necklace: Necklace) -> str:
        return "".join(Notation(self.points).terms(necklace.rotations))

    def iteration(self) -> str:
        """The form of the map that the points belong to."""
        rule, (t, _, _) = self.rule, self._names
        if self.model.is_henon:
            a, b = (
                self.quotient(self.converted(value), self.converted(rule.scale**power))
                for value, power in ((rule.lower[0], 2), (rule.backward, 1))
            )
            return f"x(k+1) = {a} + {b}*x(k-1) - x(k)^2".replace("+ -", "- ")
        if self.model.name == "logistic":
            return f"x -> {self._text(self._inner)} - x^2"
        if self.model.name == "cubic":
            return f"x -> {t}*x - x^3"
        if self.model.is_odd and self.model.centre:
            return f"{self.model.name}, shifted to be odd"
        return self.model.name
