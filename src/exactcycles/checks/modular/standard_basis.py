"""A Gröbner basis modulo a prime, for many systems that differ only in random coefficients.

The first system is solved by Buchberger's algorithm. The divisions that turned out to matter are
noted, and for the other systems only those are repeated.
"""

from collections.abc import Sequence
from operator import le, sub
from typing import Any

from flint import nmod_mat, nmod_mpoly, nmod_mpoly_ctx

_Monomial = tuple[int, ...]
_Pair = tuple[int, int]


def _lcm(a: _Monomial, b: _Monomial) -> _Monomial:
    return tuple(map(max, a, b))


def _divides(a: _Monomial, b: _Monomial) -> bool:
    return all(map(le, a, b))


def _rank(monomial: _Monomial) -> tuple[int, ...]:
    return sum(monomial), *(-k for k in reversed(monomial))


class StandardBasis:
    """An ideal that grows. Give each system the same list `notes`, and make the same calls."""

    def __init__(self, ring: nmod_mpoly_ctx, notes: list[Any]) -> None:
        self._ring, self._notes, self._replay = ring, notes, iter(notes) if notes else None
        self._polys: list[nmod_mpoly] = []
        self._leads: list[_Monomial] = []
        self._minimal: list[int] = []

    def _divided(self, poly: nmod_mpoly) -> tuple[nmod_mpoly, list[int]]:
        used: list[int] = []
        before = -1
        while poly and before < len(used):
            before = len(used)
            for index in self._minimal:
                quotient, remainder = divmod(poly, self._polys[index])
                if quotient:
                    poly = remainder
                    used.append(index)
        return poly, used

    def _divided_by(self, poly: nmod_mpoly, used: list[int], length: int) -> nmod_mpoly:
        for index in used:
            poly %= self._polys[index]
        if len(poly) != length:
            raise ZeroDivisionError  # A coefficient vanishes by chance.
        return poly

    def reduced(self, poly: nmod_mpoly) -> nmod_mpoly:
        """The normal form."""
        if self._replay:
            return self._divided_by(poly, *next(self._replay))
        poly, used = self._divided(poly)
        self._notes.append((used, len(poly)))
        return poly

    def _source(self, pair: _Pair, generators: Sequence[nmod_mpoly]) -> nmod_mpoly:
        """The S-polynomial of two members; or, for the pair (-1, k), generator k."""
        if pair[0] < 0:
            return generators[pair[1]]
        common = _lcm(*(self._leads[k] for k in pair))
        first, second = (
            self._polys[k] * self._ring.term(exp_vec=tuple(map(sub, common, self._leads[k])))
            for k in pair
        )
        return first - second

    def _append(self, poly: nmod_mpoly, lead: _Monomial) -> None:
        self._polys.append(poly / poly.leading_coefficient())
        self._leads.append(lead)

    def extend(self, generators: Sequence[nmod_mpoly]) -> None:
        """Add these to the ideal."""
        if self._replay:
            steps, self._minimal = next(self._replay)
            for pair, used, length, lead in steps:
                self._append(self._divided_by(self._source(pair, generators), used, length), lead)
            return
        steps = []
        pending = {(-1, k): tuple(map(int, g.monomial(0))) for k, g in enumerate(generators) if g}
        ranks = {pair: _rank(monomial) for pair, monomial in pending.items()}
        while pending:
            pair = min(pending, key=ranks.__getitem__)
            del pending[pair]
            poly, used = self._divided(self._source(pair, generators))
            if poly:
                self._append(poly, lead := tuple(map(int, poly.monomial(0))))
                steps.append((pair, used, len(poly), lead))
                pending = self._updated(pending)
                ranks |= {pair: _rank(m) for pair, m in pending.items() if pair not in ranks}
        self._notes.append((steps, self._minimal))

    def _updated(self, pending: dict[_Pair, _Monomial]) -> dict[_Pair, _Monomial]:
        """The pairs still to treat once the last member has joined, by Gebauer and Möller."""
        leads, new = self._leads, len(self._leads) - 1
        lead = leads[new]
        kept = {
            pair: common
            for pair, common in pending.items()
            if pair[0] < 0
            or not _divides(lead, common)
            or any(_lcm(leads[k], lead) == common for k in pair)
        }
        commons = {k: _lcm(leads[k], lead) for k in self._minimal}
        coprime = {k: sum(common) == sum(leads[k]) + sum(lead) for k, common in commons.items()}
        least: list[_Monomial] = []
        for k in sorted(commons, key=lambda k: (sum(commons[k]), not coprime[k])):
            if not any(_divides(other, commons[k]) for other in least):
                least.append(commons[k])
                if not coprime[k]:
                    kept[k, new] = commons[k]
        minimal = [k for k in self._minimal if not _divides(lead, leads[k])]
        self._minimal = sorted([*minimal, new], key=lambda k: _rank(leads[k]))
        return kept

    def is_finite(self) -> bool:
        """Whether the system has finitely many solutions."""
        leads = [self._leads[k] for k in self._minimal]
        return all(any(m[v] == sum(m) for m in leads) for v in range(self._ring.nvars()))

    def _staircase(self) -> dict[_Monomial, int]:
        """The monomials that are their own normal form, numbered."""
        leads, count = [self._leads[k] for k in self._minimal], self._ring.nvars()
        found: dict[_Monomial, int] = {}
        layer = {(0,) * count}
        while layer := {m for m in layer if not any(_divides(lead, m) for lead in leads)}:
            found |= {m: len(found) + k for k, m in enumerate(sorted(layer))}
            layer = {(*m[:v], m[v] + 1, *m[v + 1 :]) for m in layer for v in range(count)}
        return found

    def multiplication(self, variables: Sequence[nmod_mpoly]) -> list[nmod_mat]:
        """The matrices by which these act on the quotient ring, which must be finite."""
        if self._replay:
            staircase, places = next(self._replay)
        else:
            self._notes.append((staircase := self._staircase(), places := []))
        size, prime, matrices = len(staircase), self._ring.modulus(), []
        terms = [self._ring.term(exp_vec=monomial) for monomial in staircase]
        for which, variable in enumerate(variables):
            entries: list[Any] = [0] * size**2
            for row, term in enumerate(terms):
                image = self.reduced(variable * term)
                if not self._replay:
                    places.append([staircase[tuple(map(int, m))] for m in image.monoms()])
                for column, value in zip(places[which * size + row], image.coeffs(), strict=True):
                    entries[row * size + column] = value
            matrices.append(nmod_mat(size, size, entries, prime))
        return matrices
