"""The Misiurewicz parameters on a pencil.

A resultant gives the parameters at which a critical orbit closes up. Most of them are exact because
nothing else happens there. At each of the others, the definition is tried in a finite field.
"""

from collections.abc import Callable, Sequence
from typing import Any

from flint import (
    fmpz_mod_poly_ctx,
    fq_default_ctx,
    fq_default_poly_ctx,
    nmod_mpoly,
    nmod_mpoly_ctx,
    nmod_poly,
)

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.checks.irreducibility import factored
from exactcycles.checks.modular.one_state import form_at
from exactcycles.checks.modular.pencil import Pencil, monic, without_roots_of


class CriticalOrbits:
    """Where a finite critical point has exactly this period and preperiod, and meets no pole."""

    def __init__(self, pencil: Pencil, period: int, preperiod: int) -> None:
        self._period, self._preperiod, self._prime = period, preperiod, pencil.prime
        self._ring = nmod_mpoly_ctx.get(("x", "s"), modulus=pencil.prime, ordering="lex")
        self._pencil, self._sides = pencil, pencil.in_one_state()
        self._degree = max(map(len, self._sides)) - 1

    def polynomial(self) -> nmod_poly:
        """The monic square-free polynomial in s."""
        top, bottom = map(self._joined, self._sides)
        answer = nmod_poly([1], self._prime)
        if self._degree < 2:
            return answer
        degenerate = self._columns(top.resultant(bottom, "x"))[0]
        if len(self._sides[0]) != len(self._sides[1]):
            degenerate *= max(self._sides, key=len)[-1]
        [f] = self._pencil.model.rational_components
        for critical, _, _ in factored(
            f.top.derivative(0) * f.bottom - f.top * f.bottom.derivative(0)
        ):
            if critical.degrees()[0]:
                found = self._on_curve(self._pencil.by_powers(critical), degenerate)
                answer *= found / found.gcd(answer)
        return monic(answer)

    def _joined(self, columns: Sequence[nmod_poly]) -> nmod_mpoly:
        return self._ring.from_dict(
            {(k, j): int(c) for k, poly in enumerate(columns) for j, c in enumerate(poly.coeffs())}
        )

    def _columns(self, poly: nmod_mpoly) -> list[nmod_poly]:
        columns = [nmod_poly([], self._prime) for _ in range(max(poly.degrees()[0], 0) + 1)]
        for (k, j), coefficient in poly.terms():
            columns[int(k)][int(j)] = int(coefficient)
        return columns

    def _conditions(
        self, lift: Callable[[nmod_poly], Any], start: tuple[Any, Any], modulus: Any
    ) -> tuple[Any, list[Any]]:
        """What must vanish along the orbit of start[0]/start[1], and what must not."""
        sides, points = [list(map(lift, side)) for side in self._sides], [start]
        tail, period = self._preperiod, self._period
        for _ in range(tail + period):
            top, bottom = (form_at(side, self._degree, *points[-1]) % modulus for side in sides)
            points.append((top, bottom))

        def gap(k: int, steps: int) -> Any:
            (a, b), (c, d) = points[k], points[k + steps]
            return (a * d - b * c) % modulus

        sooner = [gap(tail - 1, period), *(gap(tail, d) for d in proper_divisors(period))]
        return gap(tail, period), [*sooner, *(bottom for _, bottom in points)]

    def _on_curve(self, critical: list[nmod_poly], degenerate: nmod_poly) -> nmod_poly:
        """For a curve of critical points that is irreducible over the rationals, by powers of x."""
        # In y = lead*x the curve is monic, so that remainders need no division.
        count, lead, one = len(critical) - 1, critical[-1], critical[-1] ** 0
        lower = [c * lead ** (count - 1 - k) for k, c in enumerate(critical[:-1])]
        curve, y = self._joined([*lower, one]), self._ring.gen(0)
        closing, others = self._conditions(
            lambda c: self._joined([c]), (y % curve, self._joined([lead])), curve
        )
        if not closing or not all(others):
            return one

        def norm(poly: nmod_mpoly) -> nmod_poly:
            return self._columns(curve.resultant(poly, "x") if count > 1 else poly)[0]

        candidates = norm(closing) * lead
        candidates /= candidates.gcd(candidates.derivative())
        certain = candidates = without_roots_of(candidates, degenerate)
        for other in others:
            certain = without_roots_of(certain, norm(other))
        # With one critical point at each parameter, it is the one that broke a condition.
        for place, _ in (candidates / certain).factor()[1] if count > 1 else []:
            if self._holds_at(place, critical):
                certain *= place
        return certain

    def _holds_at(self, place: nmod_poly, critical: list[nmod_poly]) -> bool:
        """Whether the condition holds on this curve at the roots of an irreducible polynomial."""
        modulus = fmpz_mod_poly_ctx(self._prime)([int(c) for c in place.coeffs()])
        field: Any = fq_default_ctx(modulus=modulus, fq_type="FQ_NMOD", check_modulus=False)
        ring: Any = fq_default_poly_ctx(field)

        def lift(poly: nmod_poly) -> Any:
            return field([int(c) for c in (poly % place).coeffs()])

        points = ring(list(map(lift, critical)))
        closing, others = self._conditions(lift, (ring.gen(), ring.one()), points)
        points = points.gcd(closing)
        for other in others:
            while (common := points.gcd(other)).degree() > 0:
                points = points.exact_division(common)
        return bool(points.degree() > 0)
