"""A polynomial map's cycles where they grow without bound, or the parameter does.

Beside such a parameter t0, put t = t0 + s^q or t = s^-q, with either sign, and x = y/s^p. With the
least p/q at which the terms of highest degree outweigh all others, the map becomes
s^e y' = P(y, s), and its cycles are bounded for 0 <= s <= s0.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

from flint import arb, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import to_fmpq, to_fraction
from exactcycles.arithmetic.reals import Real
from exactcycles.formulas.tree import ONE, ZERO, Expression, symbol
from exactcycles.maps.model import Map
from exactcycles.solving.real_roots import real_roots

Powers = tuple[int, ...]
Terms = dict[Powers, tuple[fmpq_poly, fmpq_poly]]
"""One component: for each monomial in the states, its coefficient's numerator and denominator."""

# A coefficient is bounded over this many parts of a range, which are halved where that fails.
_HALVINGS = 40
_MAX_BOUND_BITS = 300


@dataclass(frozen=True)
class LeadingForm:
    """A polynomial map in which each component is linear, or led by a power of one state."""

    model: Map
    components: tuple[Terms, ...]
    damping: tuple[int, ...]
    """For each component, the power e of the parameter by which it is divided."""

    @staticmethod
    def of(model: Map) -> "LeadingForm | None":
        """None for any other map."""
        size = len(model.states)
        if not model.is_algebraic or any(
            any(f.bottom.degrees()[:size]) for f in model.rational_components
        ):
            return None
        components = []
        for f in model.rational_components:
            (bottom,) = _by_monomial(f.bottom, size).values()
            components.append({k: (top, bottom) for k, top in _by_monomial(f.top, size).items()})
        form = LeadingForm(model, tuple(components), (0,) * size)
        for i, powers in form.leaders():
            rivals = [k for k in components[i] if sum(k) == sum(powers)]
            if len(rivals) > 1 or max(powers) < sum(powers):
                return None
        return form if any(form.leaders()) else None

    def leaders(self) -> Iterator[tuple[int, Powers]]:
        """Each component that is not linear, with its monomial of highest degree."""
        for i, terms in enumerate(self.components):
            if sum(powers := max(terms, key=sum, default=())) > 1:
                yield i, powers

    def special_parameters(self) -> list[Real]:
        """Where a leading coefficient is 0 or the map is undefined, in order."""
        polys = [self.components[i][powers][0] for i, powers in self.leaders()]
        polys += [bottom for terms in self.components for _, bottom in list(terms.values())[:1]]
        return real_roots(prod((poly.numer() for poly in polys), start=fmpz_poly(1)))

    def bounds(
        self, low: Fraction, high: Fraction, halvings: int = _HALVINGS
    ) -> list[Fraction] | None:
        """For each state, a bound on its size in every cycle, over this range of parameters."""
        found = self._bounds(BALLS.constant(low).union(BALLS.constant(high)))
        if found or not halvings or not all(self._bounds(BALLS.constant(t)) for t in (low, high)):
            return found
        first = self.bounds(low, (low + high) / 2, halvings - 1)
        second = first and self.bounds((low + high) / 2, high, halvings - 1)
        return first and second and list(map(max, first, second))

    def _bounds(self, t: arb) -> list[Fraction] | None:
        """Let M >= 1 be the largest size of a leading state. The linear components bound each
        other state by K M; and for M >= R no other term can balance a leading one."""
        sizes = [
            {k: abs(_at(top, t) / _at(bottom, t)) for k, (top, bottom) in terms.items()}
            for terms in self.components
        ]
        leaders = dict(self.leaders())
        weights = {powers.index(max(powers)): arb(1) for powers in leaders.values()}
        for i in [i for i in range(len(sizes)) if i not in leaders] * len(sizes):
            inputs = {k.index(1) if any(k) else -1: size for k, size in sizes[i].items()}
            slack = 1 - inputs.pop(i, arb(0))
            if i not in weights and slack > 0 and set(inputs) <= {-1, *weights}:
                total = sum((size * weights.get(j, 1) for j, size in inputs.items()), arb(0))
                weights[i] = (total / slack).upper()
        if len(weights) < len(sizes) or not all(weight.is_finite() for weight in weights.values()):
            return None

        def outweighs(i: int, powers: Powers, m: arb) -> bool:
            rest = (
                size * prod((weights[j] * m) ** n for j, n in enumerate(k) if n)
                for k, size in sizes[i].items()
                if k != powers
            )
            return bool(sizes[i][powers] * m ** sum(powers) > sum(rest, weights[i] * m))

        for bits in range(_MAX_BOUND_BITS):
            if all(outweighs(i, powers, arb(2**bits)) for i, powers in leaders.items()):
                return [
                    Fraction(int(weights[i].floor().fmpq().p) + 1) * 2**bits
                    for i in range(len(sizes))
                ]
        return None

    def chart(self, centre: Fraction | None, side: int) -> "tuple[LeadingForm, int] | None":
        """The map in (y, s) on one side of a parameter, or of infinity; and the power q."""
        local = [
            {k: _expanded(*pair, centre, side) for k, pair in terms.items()}
            for terms in self.components
        ]
        leaders, least = dict(self.leaders()), []
        for i, terms in enumerate(local):
            if i in leaders:
                order, degree = terms[leaders[i]][0], sum(leaders[i])
                least.append(Fraction(order, degree - 1))
                least += [
                    Fraction(order - v, degree - sum(k))
                    for k, (v, *_) in terms.items()
                    if sum(k) < degree
                ]
            else:
                least += [Fraction(-v) for k, (v, *_) in terms.items() if not any(k)]
        p, q = max(least).as_integer_ratio()
        s, components, damping = fmpq_poly([0, 1]), [], []
        for i, terms in enumerate(local):
            orders = {k: q * v - p * (sum(k) - 1) for k, (v, *_) in terms.items()}
            damping.append(-orders[leaders[i]] if i in leaders else 0)
            if min(orders.values(), default=0) + damping[-1] < 0:
                return None
            components.append(
                {
                    k: (top(s**q) * s ** (orders[k] + damping[-1]), bottom(s**q))
                    for k, (_, top, bottom) in terms.items()
                }
            )
        form = LeadingForm(self.model, tuple(components), tuple(damping))
        return replace(form, model=form.times_power(0)), q

    def times_power(self, power: int) -> Map:
        """The map with each component multiplied by this power of the parameter."""
        states, s = list(map(symbol, self.model.states)), symbol(self.model.parameters[0])

        def written(terms: Terms) -> Expression:
            return sum(
                (
                    _written(top, s) / _written(bottom, s) * prod(map(pow, states, k), start=ONE)
                    for k, (top, bottom) in terms.items()
                ),
                ZERO,
            )

        pairs = zip(map(written, self.components), self.damping, strict=True)
        components = (
            f * s ** (power - e) if power >= e else f / s ** (e - power) for f, e in pairs
        )
        return Map("chart", self.model.states, self.model.parameters, tuple(components))


def _by_monomial(poly: object, size: int) -> dict[Powers, fmpq_poly]:
    found: dict[Powers, fmpq_poly] = {}
    for powers, coefficient in poly.terms():  # type: ignore[attr-defined]
        key = tuple(map(int, powers[:size]))
        found[key] = found.get(key, 0) + fmpq_poly([0] * int(powers[size]) + [coefficient])
    return found


def _at(poly: fmpq_poly, t: arb) -> arb:
    total = arb(0)
    for coefficient in reversed(poly.coeffs()):
        total = total * t + coefficient
    return total


def _written(poly: fmpq_poly, s: Expression) -> Expression:
    return sum((s**k * to_fraction(c) for k, c in enumerate(poly.coeffs())), ZERO)


def _expanded(
    top: fmpq_poly, bottom: fmpq_poly, centre: Fraction | None, side: int
) -> tuple[int, fmpq_poly, fmpq_poly]:
    """A coefficient as u^order times a quotient that is not 0 at u = 0; u is |t - t0| or 1/|t|."""
    shift = fmpq_poly([to_fmpq(centre or 0), side])
    orders, parts = [], []
    for poly in (top, bottom):
        coefficients = poly(shift).coeffs()[:: -1 if centre is None else 1]
        zeros = next(k for k, c in enumerate(coefficients) if c)
        orders.append(-poly.degree() if centre is None else zeros)
        parts.append(fmpq_poly(coefficients[zeros:]))
    return orders[0] - orders[1], parts[0], parts[1]
