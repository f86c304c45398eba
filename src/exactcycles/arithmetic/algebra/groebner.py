"""Buchberger's algorithm over any field, and its replay for other values of the coefficients.

A polynomial is a dictionary from monomials to coefficients. A monomial is one integer: a product
of monomials is their sum, and the order of the integers is the graded reverse lexicographic one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any

Sparse = dict[int, Any]
"""The coefficient of each monomial. Some may be 0."""
Relations = dict[int, Sparse]
"""A Gröbner basis: for each leading monomial, the smaller terms that it equals."""
Schedule = tuple[tuple[tuple[int, ...], int], ...]
"""The steps that added to a basis: an equation's index or a pair of elements, and the new lead."""

_EXPONENT_BITS = 16


class OverBudgetError(Exception):
    """A trial computation used up the work that it was allowed."""


@dataclass
class Budget:
    """Counts work, in products of two small coefficients."""

    limit: float = inf
    spent: float = 0

    def spend(self, work: float) -> None:
        """Count this work; OverBudgetError past the limit."""
        self.spent += work
        if self.spent > self.limit:
            raise OverBudgetError


class Monomials:
    """The monomials in some number of variables.

    >>> plane = Monomials(2)
    >>> x, y = plane.variables
    >>> plane.exponents(x + 2 * y), x > y, plane.divides(y, x + y), plane.divides(2 * y, x + y)
    ((1, 2), True, True, False)
    >>> plane.lcm(3 * x + y, x + 2 * y) == 3 * x + 2 * y
    True
    """

    def __init__(self, count: int) -> None:
        self._shifts = range(0, count * _EXPONENT_BITS, _EXPONENT_BITS)
        self._top = count * _EXPONENT_BITS
        self._guards = sum(1 << shift + _EXPONENT_BITS - 1 for shift in self._shifts)
        self._fields = (1 << self._top) - 1
        self.variables = [(1 << self._top) - (1 << shift) for shift in self._shifts]

    def packed(self, exponents: Iterable[int]) -> int:
        """The monomial with these exponents."""
        return sum(power * v for power, v in zip(exponents, self.variables, strict=True))

    def exponents(self, monomial: int) -> tuple[int, ...]:
        """The exponent of each variable."""
        return tuple(-monomial >> shift & (1 << _EXPONENT_BITS) - 1 for shift in self._shifts)

    def divides(self, small: int, large: int) -> bool:
        """Whether no exponent of `small` exceeds that of `large`: no field has to borrow."""
        return not (small - large) & self._guards

    def lcm(self, first: int, second: int) -> int:
        """The least common multiple, by comparing all fields at once."""
        ours, theirs = -first & self._fields, -second & self._fields
        larger = (ours | self._guards) - theirs & self._guards
        fields = theirs ^ (ours ^ theirs) & larger - (larger >> _EXPONENT_BITS - 1)
        # As in casting out nines, this remainder is the sum of the fields.
        return (fields % ((1 << _EXPONENT_BITS) - 1) << self._top) - fields

    def last_variable(self, monomial: int) -> int:
        """The last variable that divides a monomial other than 1."""
        return self.variables[((-monomial & self._fields).bit_length() - 1) // _EXPONENT_BITS]


def add_multiple(total: Sparse, factor: Any, poly: Sparse, shift: int = 0) -> None:
    """Add `poly`, times a coefficient and the monomial `shift`, to `total`."""
    for monomial, coefficient in poly.items():
        monomial += shift
        term = factor * coefficient
        total[monomial] = total[monomial] + term if monomial in total else term


class _Basis:
    def __init__(self, monomials: Monomials, budget: Budget) -> None:
        self.monomials, self.budget = monomials, budget
        self.leads: list[int] = []
        self.tails: list[Sparse] = []
        self.minimal: list[int] = []
        """The indices of the elements whose lead no later one divides."""
        self._reducers: dict[int, int | None] = {}

    def _reducer(self, monomial: int) -> int | None:
        if monomial not in self._reducers:
            divides = self.monomials.divides
            fitting = (k for k in self.minimal if divides(self.leads[k], monomial))
            self._reducers[monomial] = min(fitting, key=lambda k: len(self.tails[k]), default=None)
        return self._reducers[monomial]

    def remainder(self, poly: Sparse) -> Sparse:
        """Its terms that are not 0, from the highest. `poly` is used up."""
        waiting, rest = [-monomial for monomial in poly], {}
        heapify(waiting)
        while waiting:
            monomial = -heappop(waiting)
            if not (coefficient := poly.pop(monomial)):
                continue
            if (k := self._reducer(monomial)) is None:
                rest[monomial] = coefficient
                continue
            shift, tail = monomial - self.leads[k], self.tails[k]
            self.budget.spend(len(tail) + 1)
            for lower in tail:
                if lower + shift not in poly:
                    heappush(waiting, -lower - shift)
            add_multiple(poly, coefficient, tail, shift)
        return rest

    def step(self, source: tuple[int, ...], equations: Sequence[Sparse]) -> int | None:
        """Add what is left of an equation or of a pair's S-polynomial, and return its lead."""
        if len(source) == 1:
            poly = dict(equations[source[0]])
        else:
            i, j = source
            common = self.monomials.lcm(self.leads[i], self.leads[j])
            poly = {m + common - self.leads[i]: c for m, c in self.tails[i].items()}
            add_multiple(poly, -1, self.tails[j], common - self.leads[j])
        if not (rest := self.remainder(poly)):
            return None
        lead = next(iter(rest))
        scale = -1 / rest.pop(lead)
        self.minimal = [k for k in self.minimal if not self.monomials.divides(lead, self.leads[k])]
        self.minimal.append(len(self.leads))
        self.leads.append(lead)
        self.tails.append({monomial: scale * c for monomial, c in rest.items()})
        self._reducers.clear()
        return lead

    def reduced(self) -> Relations:
        for k in sorted(self.minimal, key=self.leads.__getitem__):
            self.tails[k] = self.remainder(self.tails[k])
        return {self.leads[k]: self.tails[k] for k in self.minimal}


def groebner_basis(
    equations: Sequence[Sparse], monomials: Monomials, budget: Budget
) -> tuple[Relations, Schedule]:
    """The reduced basis, with the criteria of Gebauer and Möller, and the steps that built it."""
    basis, schedule = _Basis(monomials, budget), []
    pending: list[tuple[int, tuple[int, ...]]]
    pending = sorted((max(poly), (k,)) for k, poly in enumerate(equations) if poly)
    while pending:
        source, earlier = heappop(pending)[1], basis.minimal
        if (lead := basis.step(source, equations)) is None:
            continue
        schedule.append((source, lead))
        commons = [monomials.lcm(lead, other) for other in basis.leads]
        budget.spend(4 * len(commons) + len(pending))
        pending = [
            (common, pair)
            for common, pair in pending
            if len(pair) == 1
            or not monomials.divides(lead, common)
            or common in (commons[pair[0]], commons[pair[1]])
        ]
        kept: list[int] = []
        coprime = {k: commons[k] == lead + basis.leads[k] for k in earlier}
        for k in sorted(earlier, key=lambda k: (commons[k], not coprime[k])):
            if not any(monomials.divides(commons[other], commons[k]) for other in kept):
                kept.append(k)
        budget.spend(len(earlier) * len(kept) / 4)
        pending += [(commons[k], (k, len(commons) - 1)) for k in kept if not coprime[k]]
        heapify(pending)
    return basis.reduced(), tuple(schedule)


def replayed_basis(
    equations: Sequence[Sparse], monomials: Monomials, schedule: Schedule, budget: Budget
) -> Relations:
    """The basis by the steps found at other coefficients, without the pairs that gave 0 there.

    ZeroDivisionError if a step gives another lead, so that these coefficients are not alike.
    """
    basis = _Basis(monomials, budget)
    for source, lead in schedule:
        if basis.step(source, equations) != lead:
            raise ZeroDivisionError
    return basis.reduced()
