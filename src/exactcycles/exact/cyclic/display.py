"""The matrix method's work in the user's variables, as text."""

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import at_fraction, coefficients_in
from exactcycles.arithmetic.rationals import number_text, to_fraction
from exactcycles.exact.cyclic.basis import Necklace
from exactcycles.exact.cyclic.rule import rule_for
from exactcycles.exact.multipliers import lam_of
from exactcycles.families.recognition import member_of
from exactcycles.formats.polynomials.export_names import multiplier_name
from exactcycles.formats.polynomials.notation import Notation
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map


class MatrixDisplay:
    """Undoes the rule's stretch and scale. A named map is shown in the paper's form of it."""

    def __init__(self, model: Map, period: int) -> None:
        self.model, self.period = model, period
        self.rule, inner = rule_for(model, by_conjugacy=model.is_named)
        self.ring = fmpq_mpoly_ctx.get(self.rule.scale.context().names(), "lex")
        t, zero = self.ring.gens()[0], self.ring.constant(0)
        self._inner = sum((c * t**k for k, c in enumerate(inner.top)), zero) / inner.bottom[0]
        unused = [""] * (len(self.rule.parameters) - len(model.parameters))
        self._names = (*model.parameters, *unused, multiplier_name(model))
        letter = next(c for c in "xyzwuvpqsghjk" if all(p[0] != c for p in model.parameters))
        self.points = tuple(f"{letter}{k + 1}" for k in range(period))

    def converted(self, poly: fmpz_mpoly) -> fmpq_mpoly:
        """A polynomial in the rule's parameters, as one in the user's."""
        return fmpq_mpoly(poly, self.ring).compose(self._inner, *self.ring.gens()[1:])

    def quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        """A fraction in lowest terms, as text."""
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = top / common, bottom / common
        if bottom.is_one():
            return self._text(top)
        sides = (self._text(side) for side in (top, bottom))
        return "/".join(f"({side})" if set(side) & set(" /") else side for side in sides)

    def _text(self, poly: fmpq_mpoly) -> str:
        terms = [(tuple(map(int, m)), to_fraction(c)) for m, c in poly.terms()]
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
        poly = at_fraction(scaled, -1, lam_of(scaled) * self.rule.scale**self.period)
        leading = coefficients_in(poly)[-1]
        return self.quotient(self.converted(poly), self.converted(leading))

    def polynomial(self, necklace: Necklace) -> str:
        """A polynomial of the basis, as text."""
        return "".join(Notation(self.points).terms(necklace.rotations))

    def iteration(self) -> str:
        """The form of the map that the points belong to."""
        rule = self.rule
        if self.model.is_named and (member := member_of(self.model)):
            fixed = None if member.t is None else member.t / member.family.papers_scale
            first = self._text(self._inner) if fixed is None else number_text(fixed)
            b = self.quotient(self.converted(rule.coupling), self.converted(rule.scale**2))
            return member.family.iteration.format(first, b).replace("+ -", "- ")
        if rule.odd and LineMap.of(self.model).odd_form != LineMap.of(self.model):
            return f"{self.model.name}, shifted to be odd"
        return self.model.name
