"""Polynomials modulo a Gröbner basis: the functions on the solutions of a system of equations."""

from functools import cached_property
from typing import Any

from exactcycles.arithmetic.algebra.groebner import (
    Budget,
    Monomials,
    Relations,
    Sparse,
    add_multiple,
)

# What it costs to find that a term is absent, as a share of one product.
_LOOKUP_WORK = 0.1


class QuotientRing:
    """Its elements are combinations of the standard monomials, which no lead divides.

    >>> line = Monomials(1)
    >>> ring = QuotientRing(line, {2 * line.variables[0]: {0: 5}}, 1)  # x^2 = 5
    >>> x = ring.element({line.variables[0]: 1})
    >>> len(ring.basis), ((x + 1) * (x + 1)).trace()
    (2, 12)
    """

    def __init__(
        self, monomials: Monomials, relations: Relations, one: Any, budget: Budget | None = None
    ) -> None:
        """`one` is the coefficient 1. None is ever divided, so they need not form a field."""
        self.monomials, self.one, self.budget = monomials, one, budget or Budget()
        self._relations = relations
        self._forms: dict[int, Sparse | None] = dict(relations)
        self._powers = [m for m in relations if sum(map(bool, monomials.exponents(m))) < 2]

    @property
    def is_finite(self) -> bool:
        """Whether the solutions are finitely many: some power of each variable is a lead."""
        return 0 in self._relations or len(self._powers) == len(self.monomials.variables)

    def _is_standard(self, monomial: int) -> bool:
        return not any(self.monomials.divides(lead, monomial) for lead in self._relations)

    @cached_property
    def basis(self) -> list[int]:
        """The standard monomials of a finite ring, rising: as many as there are solutions."""
        found, last = [0] if self._is_standard(0) else [], self.monomials.last_variable
        for monomial in found:
            self.budget.spend(len(self._relations))
            larger = (monomial + v for v in self.monomials.variables if last(monomial + v) == v)
            found += filter(self._is_standard, larger)
        return sorted(found)

    def _rewritten(self, monomial: int) -> Sparse | None:
        """An equal combination of smaller monomials, or None for a standard one."""
        divides = self.monomials.divides
        lead = next((m for m in self._powers if divides(m, monomial)), None)
        if lead is not None:
            return {m + monomial - lead: c for m, c in self._relations[lead].items()}
        lead = next((m for m in self._relations if divides(m, monomial)), None)
        if lead is None:
            return None
        # One variable at a time, which needs only the monomials next to the standard ones.
        variable = self.monomials.last_variable(monomial - lead)
        return {m + variable: c for m, c in (self._form(monomial - variable) or {}).items()}

    def _form(self, monomial: int) -> Sparse | None:
        """The normal form, or None for a standard monomial."""
        waiting = [monomial]
        while monomial not in self._forms:
            if waiting[-1] in self._forms:
                waiting.pop()
            elif (smaller := self._rewritten(waiting[-1])) is None:
                self._forms[waiting.pop()] = None
            elif unknown := [m for m in smaller if m not in self._forms]:
                waiting += unknown
            else:
                self._forms[waiting.pop()] = self.reduced(smaller)
        return self._forms[monomial]

    def reduced(self, poly: Sparse, shift: int = 0) -> Sparse:
        """The normal form of `poly` times the monomial `shift`."""
        total: Sparse = {}
        forms = self._forms
        for monomial, coefficient in poly.items():
            monomial += shift
            form = forms[monomial] if monomial in forms else self._form(monomial)
            if form is None:
                total[monomial] = (
                    total[monomial] + coefficient if monomial in total else coefficient
                )
            elif coefficient:
                self.budget.spent += len(form)
                add_multiple(total, coefficient, form)
        self.budget.spend(len(poly))
        return total

    def element(self, poly: Sparse) -> "RingElement":
        """The function that a polynomial defines."""
        return RingElement(self, self.reduced(poly))

    @cached_property
    def traces(self) -> Sparse:
        """The sum of each standard monomial over the solutions, with their multiplicities.

        That is the functional sum(coefficient of b in b*element), here by Horner's rule on the
        tree in which each standard monomial hangs from its quotient by its last variable.
        """
        functionals = {monomial: {monomial: self.one} for monomial in self.basis}
        for monomial in reversed(self.basis[1:]):
            variable, functional = self.monomials.last_variable(monomial), functionals.pop(monomial)
            total = functionals[monomial - variable]
            for b in self.basis:
                form = self._form(b + variable)
                if form is None:
                    terms = [functional[b + variable]] if b + variable in functional else []
                else:
                    terms = [c * functional[m] for m, c in form.items() if m in functional]
                self.budget.spend(len(terms) + _LOOKUP_WORK * (3 + len(form or ())))
                if terms:
                    total[b] = sum(terms, total[b]) if b in total else sum(terms[1:], terms[0])
        return functionals.get(0, {})


class RingElement:
    """An element of a QuotientRing. It keeps its products with monomials, for use in the next."""

    def __init__(self, ring: QuotientRing, terms: Sparse) -> None:
        self.ring, self.terms = ring, terms
        self._multiples = {0: terms}

    def multiple(self, monomial: int) -> Sparse:
        """The normal form of its product with a monomial."""
        steps = []
        while monomial not in self._multiples:
            steps.append(self.ring.monomials.last_variable(monomial))
            monomial -= steps[-1]
        for variable in reversed(steps):
            product = self.ring.reduced(self._multiples[monomial], variable)
            self._multiples[monomial := monomial + variable] = product
        return self._multiples[monomial]

    def times(self, other: "RingElement") -> "RingElement":
        """The product by way of this element's multiples, which pays if it is used again."""
        total: Sparse = {}
        for monomial, coefficient in other.terms.items():
            if coefficient:
                self.ring.budget.spend(len(multiple := self.multiple(monomial)))
                add_multiple(total, coefficient, multiple)
        return RingElement(self.ring, total)

    def trace(self) -> Any:
        """The sum of its values at the solutions, with their multiplicities."""
        traces = self.ring.traces
        return sum((c * traces[m] for m, c in self.terms.items() if m in traces), self.ring.one * 0)

    def __mul__(self, other: "RingElement | int") -> "RingElement":
        if isinstance(other, int):
            return RingElement(self.ring, {m: c * other for m, c in self.terms.items() if other})
        return self.times(other) if len(self.terms) >= len(other.terms) else other.times(self)

    def __add__(self, other: "RingElement | int") -> "RingElement":
        if isinstance(other, int):
            other = self.ring.element({0: self.ring.one * other} if other else {})
        total = dict(self.terms)
        for monomial, c in other.terms.items():
            total[monomial] = total[monomial] + c if monomial in total else c
        return RingElement(self.ring, total)

    __radd__ = __add__

    def __neg__(self) -> "RingElement":
        return self * -1

    def __sub__(self, other: "RingElement | int") -> "RingElement":
        return self + -other
